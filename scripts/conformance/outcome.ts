/** How one data set fared. */
export interface Outcome {
  name: string;
  total: number;
  failures: string[];
}

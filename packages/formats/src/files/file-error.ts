import { LenserError } from "@lenser/contract";

/** A file was refused: `cases.csv, line 12: <cause>`. */
export class FileError extends LenserError {
  override name = "FileError";

  constructor(fileName: string, place: string | undefined, cause: string) {
    super(locatedMessage(fileName, place, cause));
  }
}

/** A TOML suite that tests something other than accuracy. */
export class OtherSuiteTypeError extends FileError {
  override name = "OtherSuiteTypeError";
  readonly suiteType: string;

  constructor(fileName: string, place: string, suiteType: string) {
    super(fileName, place, `this suite's type is "${suiteType}", and Lenser runs only "accuracy" suites`);
    this.suiteType = suiteType;
  }
}

export function locatedMessage(fileName: string, place: string | undefined, cause: string): string {
  return place === undefined ? `${fileName}: ${cause}` : `${fileName}, ${place}: ${cause}`;
}

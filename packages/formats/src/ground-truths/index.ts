export { documentExtensions, readDocument } from "./document-text.ts";
export {
  type GroundTruthFile,
  type GroundTruthOptions,
  isGroundTruthJson,
  readGroundTruth,
} from "./read-ground-truth.ts";
export { type GroundTruthFormat, groundTruthFormats, writeGroundTruth } from "./write-ground-truth.ts";

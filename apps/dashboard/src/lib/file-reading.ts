import { LenserError, messageOf } from "@lenser/contract";
import type { ReadOptions, SourceFile } from "@lenser/formats";
import { keepPreviousData, type UseQueryResult, useQuery } from "@tanstack/react-query";
import { settled } from "./queries.ts";

const TYPING_PAUSE_MS = 200;

type Formats = typeof import("@lenser/formats");

/** A dropped file, with the answers to what a reader may ask about it. */
export interface ChosenFile {
  file: File;
  /** Tells apart two drops of one name. */
  droppedAt: number;
  sheet?: string;
  encoding?: string;
  delimiter?: string;
}

type Reader<Content> = (formats: Formats, source: SourceFile, options: ReadOptions) => Promise<Content>;

/** Reads the file again whenever it, its options or `choices` change. Meanwhile the last reading is a placeholder. */
export function useFileContent<Content>(
  chosen: ChosenFile | undefined,
  read: Reader<Content>,
  choices: unknown,
): UseQueryResult<Content & { warnings: string[] }> {
  return useQuery({
    ...settled,
    queryKey: ["file", { ...chosen, file: chosen?.file.name }, choices],
    enabled: chosen !== undefined,
    retry: false,
    gcTime: 0,
    structuralSharing: false,
    placeholderData: keepPreviousData,
    async queryFn({ signal }) {
      await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
      signal.throwIfAborted();
      const { file, sheet, encoding, delimiter } = chosen as ChosenFile;
      const formats = await import("@lenser/formats");
      const warnings: string[] = [];
      const options = { sheet: sheet || undefined, encoding: encoding || undefined, delimiter: delimiter || undefined };
      const source = formats.sourceFromBlob(file.name, file);
      const onWarning = (warning: string): number => warnings.push(namingFields(warning));
      const content = await read(formats, source, { ...options, onWarning }).catch((error: unknown) => {
        throw new LenserError(namingFields(messageOf(error)));
      });
      return { ...content, warnings };
    },
  });
}

/** A reader's advice names the command line's flags. Here each is a field. */
function namingFields(message: string): string {
  return message.replace(
    /--(sheet|encoding|delimiter|id-column)\b/g,
    (_, flag) => `the ${flag.replace("-", " ")} field`,
  );
}

/** Reads to the end, so that a fault in any row shows before anything is stored. */
export async function firstAndCount<Row>(rows: AsyncIterable<Row>): Promise<{ first: Row[]; count: number }> {
  const first: Row[] = [];
  let count = 0;
  for await (const row of rows) if (++count <= 5) first.push(row);
  return { first, count };
}

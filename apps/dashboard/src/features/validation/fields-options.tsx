import type { FieldsOptions } from "@lenser/contract";
import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { TextArea } from "../../components/fields.tsx";
import { lenser } from "../../lib/lenser.ts";

/** Never from the cache, since forms start from it. */
export function useFieldsOptions(evaluationId: string): UseQueryResult<Partial<FieldsOptions>> {
  return useQuery({
    gcTime: 0,
    queryKey: ["fields-options", evaluationId],
    queryFn: async () => (await lenser.groundTruths.options(evaluationId)) ?? {},
  });
}

export function InstructionsField(props: { value: string; onChange: (text: string) => void }): ReactNode {
  return (
    <TextArea
      label="Evaluation instructions"
      help='What counts as a match. A heading such as "## rent" starts the section of that prompt. Rules mode does not read this.'
      rows={6}
      {...props}
    />
  );
}

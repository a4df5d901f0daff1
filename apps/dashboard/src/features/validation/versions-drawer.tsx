import { type CasesVersion, type Evaluation, formatCount } from "@lenser/contract";
import { type ReactNode, useState } from "react";
import { ActionButton } from "../../components/action-button.tsx";
import { Button } from "../../components/button.tsx";
import { Loaded } from "../../components/notice.tsx";
import { Overlay } from "../../components/overlay.tsx";
import { ViewSwitch } from "../../components/page.tsx";
import { Picker, PickerRow, Table } from "../../components/table.tsx";
import { Differences } from "../../components/value-views.tsx";
import { lenser } from "../../lib/lenser.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { usePaged } from "../../lib/use-paged.ts";
import { formatTime, oneLine } from "../../lib/values.ts";

const isSettled = true;

export function VersionsDrawer({
  evaluation: { id, cases_version },
  onClose,
}: {
  evaluation: Evaluation;
  onClose: () => void;
}): ReactNode {
  const versions = usePaged(["versions", id, cases_version], (page) => lenser.cases.versions(id, page), { isSettled });
  const [chosen, setChosen] = useUrlState("version");
  const [view, setView] = useState<"changes" | "answers">("changes");
  const version = Number(chosen ?? cases_version);
  return (
    <Overlay title="Version history" shape="split" onClose={onClose}>
      <Loaded query={versions}>
        {(items) => (
          <div className="grid min-h-0 flex-1 grid-rows-[1fr_2fr] md:grid-cols-[20rem_1fr] md:grid-rows-1">
            <Picker
              label="Versions"
              className="border-r"
              items={items}
              keyOf={(each) => String(each.version)}
              selected={String(version)}
              onSelect={setChosen}
              loadMore={versions.loadMore}
            >
              {(each) => (
                <PickerRow
                  title={`Version ${each.version}`}
                  figure={countsOf(each)}
                  detail={`${each.email ?? "in SQL"}, ${formatTime(each.created_at)}`}
                />
              )}
            </Picker>
            <div className="min-w-0 space-y-3 overflow-auto p-4">
              <div className="flex items-center justify-between">
                <ViewSwitch
                  value={view}
                  onChange={setView}
                  labels={{ changes: "What changed", answers: "All answers" }}
                />
                {version !== cases_version && (
                  <ActionButton act={() => lenser.cases.restore(id, version).then(() => setChosen(null))}>
                    Restore this version
                  </ActionButton>
                )}
              </div>
              {view === "changes" ? <Changes id={id} version={version} /> : <Answers id={id} version={version} />}
            </div>
          </div>
        )}
      </Loaded>
    </Overlay>
  );
}

function countsOf(version: CasesVersion): string {
  const kinds = (["added", "changed", "removed"] as const).filter((kind) => version[kind] > 0);
  return kinds.map((kind) => `${formatCount(version[kind])} ${kind}`).join(", ");
}

function Changes({ id, version }: { id: string; version: number }): ReactNode {
  const changes = usePaged(
    ["version-changes", id, version],
    (page) => lenser.cases.changes(id, version, { ...page, limit: 20 }),
    { isSettled },
  );
  return (
    <>
      <Loaded query={changes}>
        {(items) =>
          items.map(({ user_defined_id, before, after }) => (
            <div key={user_defined_id} className="space-y-1">
              <h3 className="font-semibold">{user_defined_id}</h3>
              <Differences
                better="neither"
                left={["Before", before?.expected ?? null]}
                right={["After", after?.expected ?? null]}
              />
            </div>
          ))
        }
      </Loaded>
      {changes.loadMore && <Button onClick={() => changes.loadMore?.()}>Show more</Button>}
    </>
  );
}

function Answers({ id, version }: { id: string; version: number }): ReactNode {
  const cases = usePaged(["cases-at", id, version], (page) => lenser.cases.atVersion(id, version, page), { isSettled });
  return (
    <Loaded query={cases}>
      {(items) => (
        <Table
          label="Answers"
          items={items}
          keyOf={(each) => each.user_defined_id}
          loadMore={cases.loadMore}
          columns={[
            { title: "Document", className: "whitespace-nowrap", cell: (each) => each.user_defined_id },
            { title: "Answers", className: "break-words", cell: (each) => oneLine(each.expected) },
          ]}
        />
      )}
    </Loaded>
  );
}

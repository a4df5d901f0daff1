import { messageOf } from "@lenser/contract";
import { Component, type ReactNode } from "react";
import { Button } from "../components/button.tsx";
import { Notice } from "../components/notice.tsx";

interface Props {
  /** Going to another path clears the fault. */
  path: string;
  children: ReactNode;
}

interface State {
  fault?: string;
}

/** A page's code is fetched when it opens, which fails once the server is away or has been upgraded. */
export class PageBoundary extends Component<Props, State> {
  override state: State = {};

  static getDerivedStateFromError(error: unknown): State {
    return { fault: messageOf(error) };
  }

  override componentDidUpdate({ path }: Props, { fault }: State): void {
    if (fault !== undefined && path !== this.props.path) this.setState({ fault: undefined });
  }

  override render(): ReactNode {
    if (this.state.fault === undefined) return this.props.children;
    return (
      <div className="space-y-3 p-4 md:p-6">
        <Notice tone="bad">This page could not be shown. Check that Lenser can be reached, then reload.</Notice>
        <p className="break-words text-muted text-xs">{this.state.fault}</p>
        <Button onClick={() => location.reload()}>Reload</Button>
      </div>
    );
  }
}

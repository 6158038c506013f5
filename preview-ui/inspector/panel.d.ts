// The contract between the inspector and its panels.

import type { Connection } from "../connection.js";
import type { Topic } from "../messages.js";
import type { Preview } from "../preview/preview.js";

export interface Panel {
  readonly title: string;
  /** A change to this makes what the panel shows out of date. */
  readonly topic: Topic;
  readonly element: HTMLElement;
  /** Asks the host and draws the answer. It is called only while the panel shows, one call at a time. */
  refresh(): Promise<void>;
  /** Another panel took its place. */
  leave?(): void;
}

export interface PanelContext {
  connection: Connection;
  preview: Preview;
  /** Opens a reload's report; with null, the latest from now on. */
  showReport(reload: number | null): void;
}

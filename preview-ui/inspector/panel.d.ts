// The contract between the inspector and its panels.

import type { Connection } from "../connection.js";
import type { Topic } from "../messages.js";
import type { Preview } from "../preview/preview.js";
import type { Settings } from "../workbench/settings.js";
import type { Spotlight } from "./spotlight.js";

/** A topic that changed, or a message that arrived. */
export type Trigger = Topic | "frame" | "ack" | "trace";

export interface Panel {
  readonly title: string;
  /** Each of these makes what the panel shows out of date. */
  readonly triggers: readonly Trigger[];
  readonly element: HTMLElement;
  /** Asks the host and draws the answer. It is called only while the panel shows, one call at a time. */
  refresh(): Promise<void>;
  /** It has come into view. */
  enter?(): void;
  /** It has gone out of view. */
  leave?(): void;
}

export interface PanelContext {
  connection: Connection;
  preview: Preview;
  spotlight: Spotlight;
  settings: Settings;
  /** Opens the Views panel on a view, or on one of its declarations. */
  showInGraph(view: number, ordinal: number | null): void;
  /** Opens a reload's report; with null, the latest from now on. */
  showReport(reload: number | null): void;
}

// The contract between the renderer and the code that draws one kind of element or modifier.

import type { JsonValue, TextEdit } from "../messages.js";
import type { AppStyles } from "./app-styles.js";
import type { HeldValue } from "./held-value.js";
import type { RenderNode } from "./node.js";
import type { Props } from "./props.js";

/** The axes along which something takes all the room that it is offered, as a set of bits. */
export type Growth = number;

/** A widget's way out to the app. */
export interface Outlet {
  /** The node that it draws. */
  node: RenderNode;
  /** The app's own style sheets. */
  styles: AppStyles;
  /** Tells the user why what they did had no effect. */
  say(text: string): void;
  /** Tells the app's developer, and no visitor, of a mistake in it. */
  advise(text: string): void;
  /** Raises an event that the user caused. The user is told if it cannot be delivered. */
  emit(name: string, value?: JsonValue): void;
  /** Raises an event whose loss is harmless or made good later. Says whether it was sent. */
  offer(name: string, value: JsonValue, onAck?: () => void, edit?: TextEdit): boolean;
  /** Offers an event, and resolves once its frame is on the page or it could not be sent. */
  ask(name: string, value: JsonValue): Promise<void>;
}

/** The DOM of one element. */
export interface Widget {
  element: HTMLElement;
  /** Where its children go, if not straight into `element`. */
  slot?: HTMLElement;
  /** Shows these props, which are all that it has. */
  update?(props: Props): void;
  /** How it grows, given how its children do. Without this it grows as they do. */
  growth?(children: Growth): Growth;
  /** What the user edits, if it is a control. */
  held?: HeldValue<any>;
  /** Runs after a frame that inserted or updated it, or changed its children. */
  afterFrame?(): void;
  /** Runs after every frame, for what depends on the elements around it. */
  afterAnyFrame?(): void;
  /** Its part in the page's address. */
  waypoint?: Waypoint;
  /** A file in the app's `assets/` has changed. */
  assetsChanged?(): void;
  /** The app has forgotten what this tab offered it: there was a reload or a new connection. */
  resend?(): void;
  dispose?(): void;
}

/** A container whose choice of what to show is part of the page's address. */
export interface Waypoint {
  /** Whether it takes all the segments that are left. Otherwise it takes one. */
  isLast: boolean;
  /** What it shows now; null if it has no say in the address. */
  segments(): string[] | null;
  /** Asks the app for this, and resolves once the app has answered. */
  open(segments: string[]): Promise<void>;
}

export type MakeWidget = (outlet: Outlet) => Widget;

/** The box that one modifier puts around what it modifies. */
export interface Layer {
  element: HTMLElement;
  update?(value: JsonValue | undefined): void;
  growth?(content: Growth): Growth;
  afterFrame?(): void;
}

export type MakeLayer = (outlet: Outlet) => Layer;

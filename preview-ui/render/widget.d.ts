// The contract between the renderer and the code that draws one kind of element or modifier.

import type { JsonValue, TextEdit } from "../messages.js";
import type { HeldValue } from "./held-value.js";
import type { Props } from "./props.js";

/** The axes along which something takes all the room that it is offered, as a set of bits. */
export type Growth = number;

/** A widget's way out to the app. */
export interface Outlet {
  /** Raises an event that the user caused. The user is told if it cannot be delivered. */
  emit(name: string, value?: JsonValue): void;
  /** Raises an event whose loss is harmless or made good later. Says whether it was sent. */
  offer(name: string, value: JsonValue, onAck?: () => void, edit?: TextEdit): boolean;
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
  /** The app has forgotten what this tab offered it: there was a reload or a new connection. */
  resend?(): void;
  dispose?(): void;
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

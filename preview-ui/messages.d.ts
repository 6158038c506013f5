// Generated from host/src/api by `UPDATE=1 cargo test message_types`.

export type Alternative = { keying: Keying, 
/**
 * Null where it is unknown; the reason says why.
 */
outcome: Outcome | null, reason: string, after_text: string | null, };

/**
 * What made an item of the timeline.
 */
export type Cause = "start" | "save" | "instant" | "restart" | "command";

/**
 * From a tab or the command line.
 */
export type ClientMessage = { "type": "event", 
/**
 * The generation that was on screen.
 */
generation: number, 
/**
 * Rises with each event of a connection.
 */
sequence: number, element: ElementId, name: string, value: JsonValue, } | { "type": "command", id: number, command: Command, };

/**
 * Every command that changes the state adds an item to the timeline, so it can be undone.
 */
export type Command = { "do": "timeline" } | { "do": "report", reload: number | null, } | { "do": "state" } | { "do": "dropped" } | { "do": "snapshots" } | { "do": "tree" } | { "do": "set_keying", keying: Keying, } | { "do": "reapply", keying: Keying, } | { "do": "undo", reload: number | null, } | { "do": "restore", reload: number, entry: number, } | { "do": "set", view: ViewId, ordinal: number, json: string, } | { "do": "reset", view: ViewId | null, ordinal: number | null, } | { "do": "save_snapshot", name: string, replace: boolean, } | { "do": "load_snapshot", name: string, } | { "do": "delete_snapshot", name: string, } | { "do": "export", name: string | null, } | { "do": "import", name: string | null, text: string, };

export type Count = { outcome: Outcome, count: number, };

export type Diagnostic = { message: string, location: Location | null, 
/**
 * The whole of it as rustc lays it out, with the source excerpt. Plain text.
 */
rendered: string, };

export type Difference = { 
/**
 * Such as `address.city` or `[2].name`.
 */
path: string, before: string | null, after: string | null, };

/**
 * Why the running app dropped a view's state.
 */
export type DropCause = "branch_flipped" | "id_changed" | "row_removed" | "tab_deselected" | "dismissed";

/**
 * A changed value that the running app let go of.
 */
export type Dropped = { 
/**
 * Milliseconds since 1970.
 */
time: number, view: string, name: string, location: Location, 
/**
 * The value as JSON text, cut short if it is long.
 */
text: string, cause: DropCause, };

/**
 * One thing on the screen. Lists of elements are flat, with each parent before its children.
 */
export type Element = { 
/**
 * Its id.
 */
id: ElementId, 
/**
 * The element that contains it.
 */
parent: ElementId, 
/**
 * What it is, such as `button` or `vstack`.
 */
kind: string, 
/**
 * What it shows.
 */
props: { [key in string]?: JsonValue }, 
/**
 * The nearest `#[view]` above it.
 */
view: ViewId, 
/**
 * The explicit ids between that view and the element, joined. It tells rows apart on a reload.
 */
key: string, };

/**
 * Names an element. A library never uses one id twice.
 */
export type ElementId = number;

/**
 * What one reload did with one value.
 */
export type Entry = { 
/**
 * Names the entry within its report, for the `restore` command.
 */
entry: number, 
/**
 * The view's path, such as `root/row[3]` or `root/counter#2`.
 */
view: string, view_id: ViewId, name: string, type: string, location: Location, outcome: Outcome, reason: string, 
/**
 * The key under which the value was stored, in the keying's own terms.
 */
old_key: string | null, new_key: string | null, 
/**
 * The value as JSON. JavaScript rounds large integers, so the page shows the texts below.
 */
before: unknown, after: unknown, 
/**
 * The value as JSON text; null where there was no value.
 */
before_text: string | null, after_text: string | null, 
/**
 * The parts that differ, where both values are structs or lists.
 */
differences: Array<Difference>, 
/**
 * Whether a secure field showed it, so that its values are masked.
 */
secret: boolean, 
/**
 * What each keying would have done. Empty until the comparison is in.
 */
keyings: Array<Alternative>, };

/**
 * From the host. A new connection gets `status`, then `tree`.
 */
export type HostMessage = { "type": "tree", generation: number, elements: Array<Element>, } | { "type": "frame", generation: number, patches: Array<Patch>, } | { "type": "ack", sequence: number, } | { "type": "status", status: Status, } | { "type": "changed", topic: Topic, } | { "type": "notice", text: string, } | { "type": "reply", id: number, reply: Reply, } | { "type": "refusal", id: number | null, reason: string, };

export type JsonValue = number | string | boolean | Array<JsonValue> | { [key in string]?: JsonValue } | null;

/**
 * How a reload decides which stored value a declaration receives.
 */
export type Keying = "tracked" | "ordinal" | "source-location";

/**
 * A place in a source file. Lines and columns count from 1.
 */
export type Location = { 
/**
 * A library gives what `file!()` gives, and the host makes it relative to the package.
 */
file: string, 
/**
 * The line.
 */
line: number, 
/**
 * The column.
 */
column: number, };

/**
 * What became of a value. The order is that of a report: the worst first.
 */
export type Outcome = "crossed" | "reset" | "parked" | "migrated" | "restored" | "new" | "kept";

/**
 * One change to the tree.
 */
export type Patch = { "op": "insert", 
/**
 * The sibling that the top goes in front of; with none, it goes last.
 */
before: ElementId | null, 
/**
 * The subtree.
 */
elements: Array<Element>, } | { "op": "move", 
/**
 * The top of the subtree.
 */
id: ElementId, 
/**
 * Its parent after the move.
 */
parent: ElementId, 
/**
 * The sibling that it goes in front of; with none, it goes last.
 */
before: ElementId | null, } | { "op": "remove", 
/**
 * The top of the subtree.
 */
id: ElementId, } | { "op": "update", 
/**
 * The element.
 */
id: ElementId, 
/**
 * The props that changed; `null` removes one.
 */
props: { [key in string]?: JsonValue }, };

export type Phase = "building" | "live" | "failed";

export type Presence = "live" | "waiting" | "parked";

export type Problem = { kind: ProblemKind, 
/**
 * One line, such as "the build failed" or "a handler in `counter` panicked".
 */
title: string, diagnostics: Array<Diagnostic>, 
/**
 * What to do about it.
 */
help: string | null, 
/**
 * Whether the code runs from initial values, so that resetting the state would get it going.
 */
reset_helps: boolean, };

export type ProblemKind = "build" | "load" | "panic" | "crash";

export type Progress = { done: number, total: number, 
/**
 * The crates that are compiling.
 */
current: string, };

export type Reply = { "is": "timeline", reloads: Array<Summary>, } | { "is": "report", report: Report, } | { "is": "state", views: Array<StateView>, } | { "is": "dropped", dropped: Array<Dropped>, advice: string, } | { "is": "snapshots", snapshots: Array<Snapshot>, } | { "is": "tree", elements: Array<Element>, } | { "is": "export", text: string, } | { "is": "done", message: string, reload: number | null, };

export type Report = { 
/**
 * The worst outcome first, then in tree order.
 */
entries: Array<Entry>, reload: number, 
/**
 * Milliseconds since 1970.
 */
time: number, cause: Cause, 
/**
 * A few words for a cause that has no files, such as "undo of reload 7".
 */
title: string, files: Array<string>, 
/**
 * From the save to the first frame.
 */
duration_ms: number, stages: Array<Stage>, keying: Keying, 
/**
 * The outcomes that occurred, the worst first.
 */
counts: Array<Count>, 
/**
 * Why it failed. A failed reload changed nothing and has no entries.
 */
problem: Problem | null, };

export type Snapshot = { name: string, 
/**
 * Milliseconds since 1970.
 */
time: number, 
/**
 * How many values it holds.
 */
values: number, };

export type Stage = { name: string, ms: number, };

export type StateValue = { name: string, ordinal: number, type: string, location: Location, 
/**
 * Only a live value can be set.
 */
presence: Presence, value: unknown, 
/**
 * The value as JSON text; null for transient state.
 */
text: string | null, secret: boolean, };

export type StateView = { 
/**
 * Elements name it in their `view`.
 */
id: ViewId, 
/**
 * 0 for the root view.
 */
parent: ViewId, view: string, 
/**
 * The last part of its path.
 */
name: string, 
/**
 * Its call's arguments.
 */
arguments: string, location: Location, presence: Presence, values: Array<StateValue>, };

export type Status = { 
/**
 * The app's package name.
 */
app: string, 
/**
 * The app's folder, against which locations resolve.
 */
root: string, 
/**
 * The URL that opens a source line, with `{path}`, `{line}` and `{column}` to fill in.
 */
editor: string, keying: Keying, phase: Phase, 
/**
 * How far a build through cargo has come.
 */
progress: Progress | null, 
/**
 * What went wrong last. It stays during the next build, until that succeeds.
 */
problem: Problem | null, 
/**
 * Lasting troubles that do not stop the preview, such as a full disk.
 */
warnings: Array<string>, 
/**
 * What the compiler warned of in the last build that succeeded.
 */
compiler_warnings: Array<Diagnostic>, };

/**
 * An item of the timeline.
 */
export type Summary = { reload: number, 
/**
 * Milliseconds since 1970.
 */
time: number, cause: Cause, 
/**
 * A few words for a cause that has no files, such as "undo of reload 7".
 */
title: string, files: Array<string>, 
/**
 * From the save to the first frame.
 */
duration_ms: number, stages: Array<Stage>, keying: Keying, 
/**
 * The outcomes that occurred, the worst first.
 */
counts: Array<Count>, 
/**
 * Why it failed. A failed reload changed nothing and has no entries.
 */
problem: Problem | null, };

export type Topic = "timeline" | "state" | "dropped" | "snapshots";

/**
 * Names a mounted view. The host hands it out, and it stays with the view across reloads.
 */
export type ViewId = number;

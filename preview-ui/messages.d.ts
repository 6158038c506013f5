// Generated from host/core/src/api by `UPDATE=1 cargo test message_types`.

export type Alternative = { keying: Keying, 
/**
 * Null where it is unknown; the reason says why.
 */
outcome: Outcome | null, reason: string, after_text: string | null, };

export type Branch = { path: string, parts: Array<Part>, 
/**
 * How many parts follow these.
 */
more: number, };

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
 * Rises with each event of a connection. The command line gets a `reply` or a `refusal`
 * with it as the id, where a tab gets an `ack`.
 */
sequence: number, element: ElementId, name: string, value: JsonValue, 
/**
 * For the `input` of a field: how the user came to the text in `value`.
 */
edit?: TextEdit, } | { "type": "ping" } | { "type": "command", id: number, command: Command, } | { "type": "traits", traits: Traits, } | { "type": "tracing", on: boolean, };

/**
 * Whether the screen is light or dark.
 */
export type ColorScheme = "light" | "dark";

/**
 * Every command that changes the state adds an item to the timeline, so it can be undone.
 */
export type Command = { "do": "timeline" } | { "do": "report", reload: number | null, } | { "do": "state" } | { "do": "outline", search: string, open: Array<Open>, } | { "do": "value", path: string, } | { "do": "dropped" } | { "do": "snapshots" } | { "do": "visitors" } | { "do": "tree" } | { "do": "wait" } | { "do": "graph" } | { "do": "source", element: ElementId, } | { "do": "test" } | { "do": "output" } | { "do": "set_keying", keying: Keying, } | { "do": "reapply", keying: Keying, } | { "do": "undo", reload: number | null, } | { "do": "restore", reload: number, entry: number, 
/**
 * Only this part of it, such as `[2].title`.
 */
part?: string, } | { "do": "put_back", reload: number | null, 
/**
 * Only for this entry of its `tasks`.
 */
task: number | null, } | { "do": "decline", reload: number, entry: number, } | { "do": "give", from: string, to: string, } | { "do": "discard", path: string | null, } | { "do": "set", view: ViewId, ordinal: number, json: string, 
/**
 * Only this part of it, such as `[2].title`.
 */
part?: string, } | { "do": "reset", view: ViewId | null, ordinal: number | null, } | { "do": "save_snapshot", name: string, replace: boolean, } | { "do": "load_snapshot", name: string, } | { "do": "delete_snapshot", name: string, } | { "do": "export", name: string | null, } | { "do": "import", name: string | null, text: string, };

export type CopiedTest = { 
/**
 * One Rust function, for any module of the app's crate.
 */
text: string, steps: number, 
/**
 * Where it differs from what happened. The text has these as comments.
 */
notes: Array<string>, };

export type Count = { outcome: Outcome, count: number, };

/**
 * A value that can be depended on.
 */
export type Dependency = { 
/**
 * Its id.
 */
id: DependencyId, 
/**
 * What it is.
 */
kind: DependencyKind, 
/**
 * Such as `count`, `player.score` or `ColorScheme`; with no name of its own, what it is.
 */
name: string, 
/**
 * Where it was declared or set, unless that was outside the app's source.
 */
location: Location | null, 
/**
 * For state, the view or helper that declares it.
 */
view: ViewId | null, 
/**
 * For state, its index among that view's declarations. With `view`, it makes a slot's id.
 */
ordinal: number | null, 
/**
 * What it was computed from.
 */
reads: Array<DependencyId>, };

/**
 * Names a value that can be depended on. It is the same in all of one render's traces and graphs.
 */
export type DependencyId = string;

/**
 * The kinds of value that can be depended on.
 */
export type DependencyKind = "state" | "field" | "derived" | "binding" | "environment" | "internal";

export type Diagnostic = { message: string, location: Location | null, 
/**
 * What rustc says of that place, and then its advice.
 */
labels: Array<string>, 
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
export type DropCause = "branch_flipped" | "id_changed" | "row_removed" | "tab_deselected" | "dismissed" | "left_screen";

/**
 * A changed value that the running app let go of, or an unfinished task that it cancelled.
 */
export type Dropped = { 
/**
 * Milliseconds since 1970.
 */
time: number, view: string, name: string, location: Location, 
/**
 * The value as JSON text, cut short if it is long.
 */
text: string, cause: DropCause, 
/**
 * Whether it is a task. Its `name` is then `spawn`, and its `text` is empty.
 */
task: boolean, };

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
view: string, view_id: ViewId, 
/**
 * Its declaration's index in that view.
 */
ordinal: number, name: string, type: string, location: Location, outcome: Outcome, reason: string, 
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
 * Whether the evidence left it open that the value is this declaration's.
 */
guessed: boolean, 
/**
 * Whether its view is off screen. It gets its real outcome when that mounts.
 */
waiting: boolean, 
/**
 * The paths of the parts that the user had changed, and that did not come through.
 */
lost: Array<string>, 
/**
 * Whether the initial value has changed outside the initialiser, so that a reset would show it.
 */
offered: boolean, 
/**
 * What each keying would have done. Empty until the comparison is in.
 */
keyings: Array<Alternative>, };

/**
 * One mounted view, or one use of a helper.
 */
export type GraphView = { 
/**
 * Its id. The elements that name it carry its modifiers.
 */
view: ViewId, 
/**
 * The nearest view above it.
 */
parent: ViewId, 
/**
 * Its function's name.
 */
name: string, 
/**
 * Whether it is a use of a helper. What a helper reads counts as read by its view.
 */
helper: boolean, 
/**
 * The explicit ids between its parent and it, outermost first.
 */
ids: Array<string>, 
/**
 * Its call's argument tokens; for a helper, the name of its result.
 */
arguments: string, 
/**
 * Where its function stands.
 */
location: Location, 
/**
 * What its body read on its last run.
 */
reads: Array<DependencyId>, 
/**
 * What its controls, lists and sheets read. Those update without the body.
 */
part_reads: Array<DependencyId>, };

/**
 * From the host. A new connection gets `status`, then `tree`.
 */
export type HostMessage = { "type": "tree", generation: number, elements: Array<Element>, } | { "type": "frame", generation: number, patches: Array<Patch>, } | { "type": "browser_action", name: string, value: JsonValue, } | { "type": "ack", sequence: number, } | { "type": "trace", 
/**
 * For a reload, its number in the timeline.
 */
reload: number | null, trace: Trace, 
/**
 * How many patches the frame had.
 */
patches: number, 
/**
 * From the request to the frame going out, the commit included.
 */
frame_ms: number, } | { "type": "status", status: Status, } | { "type": "changed", topic: Topic, } | { "type": "notice", text: string, } | { "type": "tasks_ended", reload: number, text: string, } | { "type": "reply", id: number, reply: Reply, } | { "type": "pong" } | { "type": "refusal", id: number | null, reason: string, };

export type JsonValue = number | string | boolean | Array<JsonValue> | { [key in string]?: JsonValue } | null;

/**
 * How a reload decides which stored value a declaration receives.
 */
export type Keying = "tracked" | "ordinal" | "source-location";

/**
 * The direction in which lines run.
 */
export type LayoutDirection = "left_to_right" | "right_to_left";

/**
 * A line that the app printed.
 */
export type Line = { 
/**
 * Milliseconds since 1970.
 */
time: number, 
/**
 * The preview that printed it; null for the app.
 */
preview: string | null, 
/**
 * Without colours.
 */
text: string, };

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
 * A value or a part of one that is unfolded, and how many of its parts to show.
 */
export type Open = { path: string, count: number, };

/**
 * What became of a value. The order is that of a report: the worst first.
 */
export type Outcome = "crossed" | "reset" | "parked" | "migrated" | "restored" | "new" | "kept";

/**
 * A field, a row or an entry. The fields that it shares with a `StateValue` mean the same.
 */
export type Part = { path: string, 
/**
 * Such as `title` or `[2]`.
 */
name: string, text: string, cut: boolean, parts: number, };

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

/**
 * One `#[preview]` function.
 */
export type Preview = { 
/**
 * The function's path, such as `shop::cart::empty`. It is unique, and outlasts a new title.
 */
id: string, 
/**
 * The title in the attribute, or else the function's name.
 */
title: string, 
/**
 * The function's module, starting with its crate.
 */
module: string, 
/**
 * Where the attribute stands.
 */
location: Location, };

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

export type Reply = { "is": "timeline", reloads: Array<Summary>, } | { "is": "report", report: Report, } | { "is": "state", views: Array<StateView>, } | { "is": "outline", 
/**
 * As for `state`, but without `value`.
 */
views: Array<StateView>, 
/**
 * The paths of the values that are cut short, and hold every word of the search.
 */
found: Array<string>, branches: Array<Branch>, } | { "is": "value", text: string, } | { "is": "dropped", dropped: Array<Dropped>, advice: string, } | { "is": "snapshots", snapshots: Array<Snapshot>, } | { "is": "visitors", visitors: Array<Visitor>, } | { "is": "tree", 
/**
 * For an event on one of these elements.
 */
generation: number, elements: Array<Element>, } | { "is": "wait", status: Status, 
/**
 * The reloads after this one came since a `wait` was last answered.
 */
since: number, } | { "is": "event", panic: Problem | null, warnings: Array<string>, 
/**
 * What the app asked of the browser, such as `download`. No page does that for a command.
 */
skipped: Array<string>, } | { "is": "graph", graph: ViewGraph, } | { "is": "source", location: Location, } | { "is": "test", test: CopiedTest, } | { "is": "output", lines: Array<Line>, } | { "is": "export", text: string, } | { "is": "done", message: string, reload: number | null, };

export type Report = { 
/**
 * The worst outcome first, then in tree order. A guess or a lost part ranks just after `reset`.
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
duration_ms: number, stages: Array<Stage>, 
/**
 * How a save reached the screen.
 */
way: Way | null, 
/**
 * Why it took a whole build, or why a patch started the app anew.
 */
why: string | null, keying: Keying, 
/**
 * The outcomes that occurred, the worst first.
 */
counts: Array<Count>, 
/**
 * The tasks that it ended, and then those that it started again.
 */
tasks: Array<TaskEntry>, 
/**
 * Why it failed. A failed reload changed nothing and has no entries.
 */
problem: Problem | null, guessed: number, 
/**
 * Those that are counted as `kept`, and are yet to be checked.
 */
waiting: number, 
/**
 * Those that list parts in `lost`.
 */
lost: number, 
/**
 * Those that are crossed or reset, or list parts in `lost`.
 */
losses: number, };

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

export type StateValue = { 
/**
 * No other value has it. That of a parked value ends in `@parked`.
 */
path: string, name: string, ordinal: number, type: string, location: Location, 
/**
 * Only a live value can be set.
 */
presence: Presence, value: unknown, 
/**
 * The value as JSON text; null for transient state.
 */
text: string | null, 
/**
 * Whether `text` is only its start.
 */
cut: boolean, 
/**
 * How many fields, rows or entries it has.
 */
parts: number, secret: boolean, };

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
compiler_warnings: Array<Diagnostic>, 
/**
 * Whether the page shows a patch, and rustc has yet to judge the real sources.
 */
checking: boolean, 
/**
 * The `#[preview]` functions of the last build that loaded. `/ws?preview=ID` shows one.
 */
previews: Array<Preview>, 
/**
 * The ids that previews had before an edit renamed them, each with the present one.
 */
renamed_previews: { [key in string]?: string }, 
/**
 * False if the crate has only previews, so that the app itself shows nothing.
 */
has_root: boolean, 
/**
 * What this preview's views are told of their screen.
 */
traits: Traits, };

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
duration_ms: number, stages: Array<Stage>, 
/**
 * How a save reached the screen.
 */
way: Way | null, 
/**
 * Why it took a whole build, or why a patch started the app anew.
 */
why: string | null, keying: Keying, 
/**
 * The outcomes that occurred, the worst first.
 */
counts: Array<Count>, 
/**
 * The tasks that it ended, and then those that it started again.
 */
tasks: Array<TaskEntry>, 
/**
 * Why it failed. A failed reload changed nothing and has no entries.
 */
problem: Problem | null, guessed: number, 
/**
 * Those that are counted as `kept`, and are yet to be checked.
 */
waiting: number, 
/**
 * Those that list parts in `lost`.
 */
lost: number, 
/**
 * Those that are crossed or reset, or list parts in `lost`.
 */
losses: number, };

/**
 * The tasks from one place in the source that met one fate.
 */
export type TaskEntry = { fate: TaskFate, 
/**
 * The path of the first one's view.
 */
view: string, 
/**
 * For those that ended, in the code from before the reload.
 */
location: Location, count: number, 
/**
 * What the handlers of those that ended wrote, and nothing had changed since.
 */
values: Array<TaskValue>, };

export type TaskFate = "ended" | "restarted" | "reappeared";

export type TaskValue = { 
/**
 * Such as `root.busy` or `root.rows[2].saving`.
 */
path: string, 
/**
 * As JSON text, cut short if it is long.
 */
before_text: string, after_text: string, 
/**
 * Whether the reload itself put it back, as it does for a visitor.
 */
put_back: boolean, };

/**
 * One change to a text.
 */
export type TextEdit = { 
/**
 * How many code points come before it.
 */
at: number, removed: string, inserted: string, };

export type Topic = "timeline" | "state" | "dropped" | "snapshots" | "output" | "assets";

/**
 * What one request set off. The patches are in the same frame, each element with its view.
 *
 * The arrows from cause to effect are: a transaction to what it `wrote`; a dependency to those that
 * `read` it; a dependency to the visits that it has `woken`; and a visit to those that it `reached`.
 */
export type Trace = { 
/**
 * The handlers, effects and stretches of tasks that ran, in order.
 */
transactions: Array<Transaction>, 
/**
 * The bodies that ran or were skipped, in order.
 */
visits: Array<Visit>, 
/**
 * How many more visits there were; a trace lists the first thousand.
 */
unlisted_visits: number, 
/**
 * All that the transactions and visits name, and all that those were computed from.
 */
dependencies: Array<Dependency>, 
/**
 * The time that the library took over the request, in microseconds.
 */
micros: number, };

/**
 * What views can know of the screen. They read each part through an environment key.
 */
export type Traits = { 
/**
 * Light or dark.
 */
color_scheme: ColorScheme, 
/**
 * The width in pixels. The size class follows from it.
 */
width: number, 
/**
 * The height in pixels.
 */
height: number, 
/**
 * How much larger than usual text is; 1 is the usual size.
 */
text_scale: number, 
/**
 * The direction in which lines run.
 */
layout_direction: LayoutDirection, };

/**
 * One run of code that may write.
 */
export type Transaction = { 
/**
 * What ran, such as "a handler in `counter`" or "a task in `clock`".
 */
cause: string, 
/**
 * For a handler, the event and its element, such as `click on button "Add"`.
 */
event: string | null, 
/**
 * The view that it belongs to.
 */
view: ViewId, 
/**
 * Where the effect, or else the view, stands.
 */
location: Location | null, 
/**
 * The values that it changed.
 */
wrote: Array<DependencyId>, 
/**
 * False if it panicked, so that its writes were undone.
 */
committed: boolean, 
/**
 * How many visits came before it.
 */
visits_before: number, 
/**
 * The time that it took, in microseconds.
 */
micros: number, };

/**
 * The mounted views, and what they depend on.
 *
 * The readers of a value are the views that have it, or something computed from it, in `reads` or
 * `part_reads`.
 */
export type ViewGraph = { 
/**
 * The views in tree order, each followed by its helpers.
 */
views: Array<GraphView>, 
/**
 * Their declarations, all that they read, and all that those were computed from.
 */
dependencies: Array<Dependency>, };

/**
 * Names a mounted view. The host hands it out, and it stays with the view across reloads.
 */
export type ViewId = number;

/**
 * A body that was looked at, and run or skipped.
 */
export type Visit = { 
/**
 * The view.
 */
view: ViewId, 
/**
 * Its function's name.
 */
name: string, 
/**
 * Whether this is only a part of the view that updates alone, such as a control or a list.
 */
part: boolean, 
/**
 * Where the function, or the part, stands.
 */
location: Location | null, 
/**
 * Why it ran or was skipped.
 */
reason: VisitReason, 
/**
 * With [`VisitReason::Dependency`], the first value it read that had changed.
 */
woken_by: DependencyId | null, 
/**
 * The index of the visit whose result holds this view, if that is what led here.
 */
reached_from: number | null, 
/**
 * Whether it, or a visit reached from it, changed the screen or the environment or set off an
 * effect. A run that did none of these was wasted.
 */
changed: boolean, 
/**
 * The time for the body and for matching its result, without the views inside; in microseconds.
 */
micros: number, };

/**
 * Why a body ran or was skipped.
 */
export type VisitReason = "mounted" | "arguments" | "dependency" | "literal" | "equal_arguments" | "equal_values";

/**
 * A browser that has state in a shipped app.
 */
export type Visitor = { 
/**
 * Made from its cookie, which it does not give away.
 */
id: string, present: boolean, 
/**
 * Milliseconds since 1970; null if it is here, or was when the server stopped.
 */
left: number | null, };

export type Way = "no_compiler" | "patch" | "whole_build";

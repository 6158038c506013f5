// The layout of cargo 1.100, which an older stable cargo has behind a flag.

import test from "node:test";
import { ENV } from "../support/app.js";
import { followsABuildScript } from "../support/layouts.js";

const env = { RUSTC_BOOTSTRAP: "1", CARGO_UNSTABLE_BUILD_DIR_NEW_LAYOUT: "true", CARGO_TARGET_DIR: `${ENV.CARGO_TARGET_DIR}-new-layout` };

test("a build script in cargo's new layout", (t) => followsABuildScript(t, env, /\/build\/[^/]+\/[0-9a-f]{16}\/out$/));

// Which layer draws each modifier. view/src/modifiers makes them.
//
// Each modifier is a box around what it modifies, so their order matters as in SwiftUI.

import { lookUp } from "../props.js";
import { animation } from "./animation.js";
import { GEOMETRY } from "./geometry.js";
import { INPUT } from "./input.js";
import { LOOKS } from "./looks.js";
import { styled } from "./styled.js";

const LAYERS = { ...GEOMETRY, ...LOOKS, ...INPUT, animation };

/**
 * A modifier from a newer library changes nothing, and what it modifies still shows. Nor do the
 * transitions, which motion.js reads.
 * @param {string} name
 */
export const layerFor = (name) => lookUp(LAYERS, name) ?? styled(() => ({}));

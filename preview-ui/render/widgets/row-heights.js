// Where each row of a lazy list stands, from the heights measured so far and a guess for the rest.
//
// Pure arithmetic. Its memory grows with the rows that were seen, not with the rows that exist.

const BLOCK = 512;
// Browsers cap an element's height; Firefox's cap, near 17.9 million pixels, is the lowest.
const MAX_TOTAL = 15_000_000;

export class RowHeights {
  count = 0;
  /** The likely height of a row that has not been measured. */
  typical = 40;
  /** @type {Map<number, number>} */
  #heights = new Map();
  /** The measured rows of each block, summed. @type {Map<number, { rows: number, height: number }>} */
  #blocks = new Map();

  get total() {
    return this.offsetOf(this.count);
  }

  /**
   * @param {number} index
   * @param {number} height
   */
  measure(index, height) {
    const number = Math.floor(index / BLOCK);
    const block = this.#blocks.get(number) ?? { rows: 0, height: 0 };
    if (!this.#heights.has(index)) block.rows++;
    block.height += height - (this.#heights.get(index) ?? 0);
    this.#blocks.set(number, block);
    this.#heights.set(index, height);
  }

  /**
   * The distance from the top of the list to the top of a row.
   * @param {number} index
   */
  offsetOf(index) {
    const guess = Math.min(this.typical, MAX_TOTAL / this.count);
    const own = Math.floor(index / BLOCK);
    let offset = index * guess;
    for (const [number, { rows, height }] of this.#blocks) if (number < own) offset += height - rows * guess;
    for (let row = own * BLOCK; row < index; row++) offset += (this.#heights.get(row) ?? guess) - guess;
    return offset;
  }

  /**
   * The row that stands at a distance from the top.
   * @param {number} offset
   */
  indexAt(offset) {
    let [low, high] = [0, Math.max(0, this.count - 1)];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.offsetOf(middle) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /**
   * The row in a viewport that must hold still: the first that the user may have seen, or else the top one.
   * @param {number} offset
   * @param {number} height
   */
  anchorIn(offset, height) {
    const [first, last] = [this.indexAt(offset), this.indexAt(offset + height)];
    for (let row = first; row <= last; row++) if (this.#heights.has(row)) return row;
    return first;
  }

  /**
   * The index reached by walking `distance` pixels from a row: down if positive, up if negative.
   * @param {number} index
   * @param {number} distance
   */
  walk(index, distance) {
    const heightOf = (/** @type {number} */ row) => Math.max(1, this.#heights.get(row) ?? this.typical);
    for (let left = distance; left > 0 && index < this.count;) left -= heightOf(index++);
    for (let left = -distance; left > 0 && index > 0;) left -= heightOf(--index);
    return index;
  }
}

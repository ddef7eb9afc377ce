/** Documents by rising slot, each with a score. */
export interface Matches {
  slots: Int32Array;
  scores: Float64Array;
}

export const NO_MATCHES: Matches = { slots: new Int32Array(0), scores: new Float64Array(0) };

export function either(left: Matches, right: Matches): Matches {
  if (left.slots.length === 0) return right;
  return right.slots.length === 0 ? left : merge(left, right, { left: true, both: true, right: true });
}

export function both(left: Matches, right: Matches): Matches {
  return merge(left, right, { left: false, both: true, right: false });
}

export function except(left: Matches, right: Matches): Matches {
  return merge(left, right, { left: true, both: false, right: false });
}

/** All of `left`, with the scores of `right` added. */
export function rankedBy(left: Matches, right: Matches): Matches {
  return merge(left, right, { left: true, both: true, right: false });
}

/** The places in `matches` of the `count` highest scores, best first. Ties keep their order. */
export function best({ scores }: Matches, count: number): number[] {
  const lowest = scores.toSorted()[Math.max(0, scores.length - count)] ?? 0;
  const above: number[] = [];
  const level: number[] = [];
  scores.forEach((score, at) => {
    if (score > lowest) above.push(at);
    else if (score === lowest && level.length < count) level.push(at);
  });
  above.sort((one, other) => (scores[other] ?? 0) - (scores[one] ?? 0));
  return above.concat(level).slice(0, count);
}

function merge(left: Matches, right: Matches, keep: Record<'left' | 'both' | 'right', boolean>): Matches {
  const room = left.slots.length + (keep.right ? right.slots.length : 0);
  const slots = new Int32Array(room);
  const scores = new Float64Array(room);
  const END = 2 ** 30;
  let length = 0;
  for (let l = 0, r = 0; l < left.slots.length || (keep.right && r < right.slots.length);) {
    const leftSlot = l < left.slots.length ? (left.slots[l] ?? END) : END;
    const rightSlot = r < right.slots.length ? (right.slots[r] ?? END) : END;
    const kept = leftSlot === rightSlot ? keep.both : leftSlot < rightSlot ? keep.left : keep.right;
    let score = 0;
    if (leftSlot <= rightSlot) score += left.scores[l++] ?? 0;
    if (rightSlot <= leftSlot) score += right.scores[r++] ?? 0;
    if (!kept) continue;
    slots[length] = Math.min(leftSlot, rightSlot);
    scores[length++] = score;
  }
  return { slots: slots.subarray(0, length), scores: scores.subarray(0, length) };
}

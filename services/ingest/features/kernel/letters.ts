// Folds characters outside ASCII one by one, as JavaScript has taught it. The entry of each in the
// basic plane is 0 until then:
//
//     | up to three bytes of UTF-8 | their number plus 1 |

const folds = memory.data(4 << 16, 4);

export let foldedEnd: usize = 0;

export function setFold(code: u32, bytes: usize, length: u32): void {
  store<u32>(folds + 4 * code, (load<u32>(bytes) & 0xffffff) | ((length + 1) << 24));
}

/** Tells whether it knew all of the characters. The text may grow by half. */
export function foldLetters(start: usize, end: usize, to: usize): bool {
  let filled = to;
  for (let at = start; at < end; ) {
    const first: u32 = load<u8>(at++);
    if (first < 0x80) {
      store<u8>(filled++, first);
      continue;
    }
    if (first >= 0xf0) return false;
    let code = ((first & 0x1f) << 6) | (load<u8>(at++) & 0x3f);
    if (first >= 0xe0) code = (code << 6) | (load<u8>(at++) & 0x3f);
    const fold = load<u32>(folds + 4 * code);
    if (fold === 0) return false;
    store<u32>(filled, fold);
    filled += (fold >> 24) - 1;
  }
  foldedEnd = filled;
  return true;
}

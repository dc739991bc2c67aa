/** Up to this length, a loop over ASCII is quicker than a call into Node. */
const SHORT_TEXT = 32;

/** `bytes.write(text, at)`, for the many texts that are short. They must have room. */
export function writeText(text: string, bytes: Buffer, at: number): number {
  if (text.length > SHORT_TEXT) return bytes.write(text, at);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 0x80) return bytes.write(text, at);
    bytes[at + i] = code;
  }
  return text.length;
}

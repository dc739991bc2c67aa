export { counted, formatCount } from "../../shared/text/counted.js";

/** Controls, line breaks and the characters that reorder a line. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Users' text as one line that cannot steer a terminal. */
export function plainText(text: string): string {
  return text.replace(/\s*[\t\r\n]\s*/g, " ").replace(UNSAFE, "\ufffd");
}

export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

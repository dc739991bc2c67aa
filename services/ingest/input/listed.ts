/** Names from a user's file, quoted and cut short for a message. */
export function listed(names: string[]): string {
  const shown = names.slice(0, 20).map((name) => JSON.stringify(name.slice(0, 40)));
  return shown.join(", ") + (names.length > shown.length ? " and more" : "");
}

/** The cases asked for, or all that are known if none was. */
export function chosenCases(asked, known) {
  const unknown = asked.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no case "${unknown}". The cases are ${known.join(', ')}.`);
  return asked.length > 0 ? asked : known;
}

/** Progress goes to standard error, so that standard output is only Markdown. */
export function announce(what) {
  console.error(`[${Math.round(performance.now() / 1000)} s] Measuring ${what}…`);
}

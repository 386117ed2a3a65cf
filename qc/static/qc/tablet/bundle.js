// The tablet's copy of the project. The server may answer with only what has changed in its site part.

/** `entries` with each of `changed` in its old place, or else at the end. */
const merged = (entries, changed, key) => [...new Map([...entries, ...changed].map((entry) => [entry[key], entry])).values()];

export function bundleQuery(held) {
  const since = held?.parts.site?.cursor;
  return since ? `?${new URLSearchParams({ since })}` : "";
}

/** The whole bundle, from the one that was `held` when asking and the server's answer. */
export function completed(held, answer) {
  const changes = answer.parts.site;
  if (!changes?.since) return answer;
  const { site } = held.parts;
  const [zones, records] = [merged(site.zones, changes.zones, "code"), merged(site.records, changes.records, "id")];
  return { ...answer, parts: { ...answer.parts, site: { ...site, ...changes, since: undefined, zones, records } } };
}

// Reading the code on a label. The QR decoder is our own copy because Safari has none.

import { draw } from "./photos.js";

const PHOTO_PX = [800, 1600];
const FIELD_END = String.fromCharCode(29);
// GS1's fields of a fixed length that stand before a batch number: the article, and dates.
const FIXED = /^(0[12]\d{14}|1[13567]\d{6})/;

export async function decode(canvas) {
  await import("./vendor/jsqr/jsQR.js");
  const { data, width, height } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return globalThis.jsQR(data, width, height)?.data;
}

/** Bar codes and Data Matrix need the browser's own reader. */
async function detect(canvas) {
  const found = await new globalThis.BarcodeDetector().detect(canvas).catch(() => []);
  return found[0]?.rawValue;
}

/** The text of the code in a photo, if one is found. */
export async function readLabel(file) {
  for (const px of PHOTO_PX) {
    const canvas = await draw(file, px);
    const text = (await decode(canvas)) || (globalThis.BarcodeDetector && (await detect(canvas)));
    if (text) return text;
  }
  return null;
}

/** GS1's fields by their numbers, from the form in brackets, the plain one or a link. */
function gs1Fields(text) {
  if (/^\(\d{2,4}\)/.test(text)) return Object.fromEntries([...text.matchAll(/\((\d{2,4})\)([^(]*)/g)].map(([, key, value]) => [key, value.trim()]));
  if (/^https?:\/\//.test(text)) return { 10: text.match(/\/01\/\d{8,14}\/(?:22\/[^/]+\/)?10\/([\w.-]+)(?:[/?]|$)/)?.[1], 17: text.match(/[?&]17=(\d{6})/)?.[1] };
  if (!/^01\d{14}\d/.test(text)) return null;
  const fields = {};
  for (let rest of text.split(FIELD_END)) {
    for (let fixed; (fixed = rest.match(FIXED)?.[0]); rest = rest.slice(fixed.length)) fields[fixed.slice(0, 2)] = fixed.slice(2);
    if (rest.startsWith("10")) fields[10] = rest.slice(2);
  }
  return fields;
}

/** YYMMDD, where day 00 is the month's last. */
function gs1Day(digits) {
  const [, year, month, day] = digits?.match(/^(\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])$/)?.map(Number) ?? [];
  return month && new Date(Date.UTC(2000 + year, day ? month - 1 : month, day)).toISOString().slice(0, 10);
}

/** {code, expires_on}, as far as a maker's label gives them. An article number or an address is no batch number. */
export function fromMakersLabel(label) {
  const text = label.slice(label.startsWith(FIELD_END) ? 1 : 0).trim();
  const fields = gs1Fields(text);
  if (fields) return { code: fields[10], expires_on: gs1Day(fields[17]) };
  return text.length > 64 || /^\d{12,}$|\n/.test(text) ? {} : { code: text };
}

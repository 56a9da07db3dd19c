/** The notes that are text: XMP, the older IPTC, and the place of the clip that a phone adds to a photo. */

const PLACE = String.raw`\w*(?:GPS|Latitude|Longitude|Altitude|Location)\w*|City|State|Country|CountryCode`;
const CAMERA = String.raw`Make|Model|Lens\w*|\w*SerialNumber`;

/** XMP writes a property as an attribute or as an element. */
function propertiesNamed(names: string): RegExp {
  const name = String.raw`(?<![\w.-])(?!xmlns:)[\w.-]+:(?:${names})`;
  return new RegExp(String.raw`${name}\s*=\s*(?:"[^"]*"|'[^']*')|<(${name})(?:\s[^<>]*?)?(?:/>|>.*?</\1\s*>)`, 'gis');
}

function* placesOf(bytes: Buffer, text: string): Generator<number> {
  for (let at = bytes.indexOf(text, 0, 'latin1'); at >= 0; at = bytes.indexOf(text, at + 1, 'latin1')) yield at;
}

function eraseXmp(bytes: Buffer, camera: boolean): void {
  let end = 0;
  for (const start of placesOf(bytes, '<rdf:RDF')) {
    if (start < end) continue;
    end = bytes.indexOf('</rdf:RDF', start, 'latin1');
    if (end < 0) end = bytes.length;
    const properties = propertiesNamed(camera ? `${PLACE}|${CAMERA}` : PLACE);
    for (const { index, 0: found } of bytes.toString('latin1', start, end).matchAll(properties))
      bytes.fill(' ', start + index, start + index + found.length);
  }
}

/** A JPEG cuts long XMP into segments, each with a header that must stay even within a property. */
function eraseExtendedXmp(jpeg: Buffer, camera: boolean): void {
  const name = 'http://ns.adobe.com/xmp/extension/\0';
  const pieces = [...placesOf(jpeg, name)]
    .filter((at) => at >= 4 && jpeg.readUInt16BE(at - 4) === 0xffe1)
    .map((at) => jpeg.subarray(at + name.length + 40, at - 2 + jpeg.readUInt16BE(at - 2)));
  const whole = Buffer.concat(pieces);
  eraseXmp(whole, camera);
  let from = 0;
  for (const piece of pieces) from += whole.copy(piece, 0, from);
}

/** The numbers of the fields for a place's name, city, district, state and country. */
const IPTC_PLACES = [26, 27, 90, 92, 95, 100, 101];

/** Photoshop's block has a header of 12 bytes. A TIFF has the fields alone, which start with their version. */
function eraseIptc(bytes: Buffer): void {
  const starts = [...placesOf(bytes, '8BIM\x04\x04')].map((at) => at + 12);
  for (let at of [...starts, ...placesOf(bytes, '\x1c\x02\0\0\x02\0')])
    while (bytes[at] === 0x1c && at + 5 <= bytes.length) {
      const end = Math.min(at + 5 + bytes.readUInt16BE(at + 3), bytes.length);
      if (bytes[at + 1] === 2 && IPTC_PLACES.includes(bytes[at + 2] as number)) bytes.fill(' ', at + 5, end);
      at = end;
    }
}

/** The clip is an MP4 after the picture, with a box that holds the position as in `+52.5200+013.4050/`. */
function eraseClipPlace(bytes: Buffer): void {
  for (const at of placesOf(bytes, '\xa9xyz')) {
    const length = /^[+-][\d.]+[+-][\d.+-]+/.exec(bytes.toString('latin1', at + 8, at + 72))?.[0].length;
    if (length) bytes.fill(0, at, at + 8 + length).write('free', at);
  }
}

export function eraseTexts(bytes: Buffer, camera: boolean): void {
  eraseExtendedXmp(bytes, camera);
  eraseXmp(bytes, camera);
  eraseIptc(bytes);
  eraseClipPlace(bytes);
}

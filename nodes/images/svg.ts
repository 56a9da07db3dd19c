import { HtmlReader } from '../kit.js';

export interface Size {
  width: number;
  height: number;
}

const PIXELS: Record<string, number> = {
  '': 1,
  px: 1,
  pt: 4 / 3,
  pc: 16,
  mm: 96 / 25.4,
  cm: 96 / 2.54,
  in: 96,
  em: 16,
};

/** Not a number for a percentage, or if there is no length. */
function pixelsIn(length = ''): number {
  const [, number, unit = '%'] = /^\s*([\d.]+(?:e[+-]?\d+)?)([a-z]*)\s*$/i.exec(length) ?? [];
  return Number(number) * (PIXELS[unit.toLowerCase()] ?? Number.NaN);
}

/** The size that an SVG states, or else that of its `viewBox`. It may have neither. */
export function sizeOfSvg(svg: string): { size: Size; isFluid: boolean } | undefined {
  const root = new HtmlReader(svg);
  if (!root.nextTag() || !/(^|:)svg$/.test(root.name)) return undefined;
  const box = (root.attribute('viewbox') ?? '').trim().split(/[\s,]+/);
  const [boxWidth, boxHeight] = [Number(box[2]), Number(box[3])];
  const [statedWidth, statedHeight] = [pixelsIn(root.attribute('width')), pixelsIn(root.attribute('height'))];
  const width = statedWidth || (statedHeight * boxWidth) / boxHeight || boxWidth;
  const height = statedHeight || (width * boxHeight) / boxWidth;
  if (!(width > 0 && height > 0 && Number.isFinite(width * height))) return undefined;
  const isFluid = !['width', 'height'].every((side) => /^\s*[1-9]\d*(px)?\s*$/.test(root.attribute(side) ?? ''));
  return { size: { width: Math.round(width) || 1, height: Math.round(height) || 1 }, isFluid };
}

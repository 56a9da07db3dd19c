/** The present time in a template. It is a read, so a page that prints the year is rendered again in the next year. */
import type { Context } from 'brocsmith';
import type { DateSettings } from '../text/date-format.js';
import { strftime } from '../text/strftime.js';

const NOW = 'the clock';

/** What a node that renders templates adds to its `calls`. */
export const CLOCK_CALLS = {
  [NOW]: (format: string, settings: DateSettings): string => strftime(new Date(), format, settings),
};

export const formatNow = (ctx: Context, format: string, settings: DateSettings): string =>
  ctx.call(NOW, format, settings) as string;

import type { Place } from 'brocsmith';
import type { Labels } from './labels.js';

/** What the extensions know of the page that is being rendered. */
export interface PageState {
  path: string;
  labels(): Labels;
  warn(message: string, place?: Place): void;
}

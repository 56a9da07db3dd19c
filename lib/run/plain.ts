/** Contents and emitted values in a form that goes from one thread to another. */
import { Content } from '../tree/content.js';
import type { Emission, Emits, Payload } from './emissions.js';

export type PlainContent = [bytes: Uint8Array, hash: string, isText: boolean];
/** `name` is where an item is from, or the key that a value is emitted for. */
export type PlainPayload = [
  name: string,
  kind: Payload['kind'],
  body: string | PlainContent | { items: PlainPayload[] },
];

export const toPlain = ({ bytes, hash, isText }: Content): PlainContent => [bytes, hash, isText];

function send(name: string, { kind, body }: Payload): PlainPayload {
  if (body instanceof Content) return [name, kind, toPlain(body)];
  return [name, kind, typeof body === 'string' ? body : { items: sendItems(body) }];
}

function receive([, kind, body]: PlainPayload): Payload {
  if (Array.isArray(body)) return { kind, body: Content.fromBytes(...body) } as Payload;
  return { kind, body: typeof body === 'string' ? body : receiveItems(body.items) } as Payload;
}

export const sendItems = (items: readonly Emission[]): PlainPayload[] =>
  items.map(({ from, payload }) => send(from, payload));
export const receiveItems = (items: readonly PlainPayload[]): Emission[] =>
  items.map((item) => ({ from: item[0], payload: receive(item) }));

export const sendEmits = (emits: Emits): PlainPayload[] => emits.map(([key, payload]) => send(key, payload));
export const receiveEmits = (emits: readonly PlainPayload[]): Emits => emits.map((each) => [each[0], receive(each)]);

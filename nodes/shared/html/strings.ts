/**
 * V8 has many kinds of string. Once a function has met five, looking up a method on one takes longer than calling it,
 * which costs the reader a quarter of its time. These take the methods from the prototype.
 */

export const codeAt = (text: string, at: number): number => String.prototype.charCodeAt.call(text, at);

export const find = (text: string, part: string, from: number): number =>
  String.prototype.indexOf.call(text, part, from);

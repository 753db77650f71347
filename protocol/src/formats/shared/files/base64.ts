const DIGITS = new TextEncoder().encode('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const PADDING = 0x3d;

/** Node 20 has no `Uint8Array#toBase64`, browsers have no `Buffer`, and `btoa` needs a slow detour by a string. */
export function toBase64(bytes: Uint8Array): string {
  const digits = new Uint8Array(Math.ceil(bytes.length / 3) * 4);
  for (let from = 0, to = 0; from < bytes.length; from += 3, to += 4) {
    const group = (bytes[from]! << 16) | ((bytes[from + 1] ?? 0) << 8) | (bytes[from + 2] ?? 0);
    digits[to] = DIGITS[group >> 18]!;
    digits[to + 1] = DIGITS[(group >> 12) & 63]!;
    digits[to + 2] = DIGITS[(group >> 6) & 63]!;
    digits[to + 3] = DIGITS[group & 63]!;
  }
  return new TextDecoder().decode(digits.fill(PADDING, Math.ceil((bytes.length * 4) / 3)));
}

/** Takes either alphabet, with or without padding and line breaks. Gives nothing for anything else. */
export function fromBase64(text: string): Uint8Array | undefined {
  let binary: string;
  try {
    binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  } catch {
    return undefined;
  }
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

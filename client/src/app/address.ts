export const documentAddress = (name: string): string => `/d/${encodeURIComponent(name)}`;

/** The document that this page's address names. Nothing at `/`. */
export function documentInAddress(): string | undefined {
  const encoded = /^\/d\/(.+)/.exec(location.pathname)?.[1];
  return encoded && decodeURIComponent(encoded);
}

// A sign-in proxy or a captive portal answers any request, often with 200. Only the body shows that the server did.

export function jsonIn(body: Uint8Array): Record<string, unknown> {
  try {
    return Object(JSON.parse(new TextDecoder().decode(body))) as Record<string, unknown>;
  } catch {
    return {};
  }
}

/** The server's own refusal, if this is one. */
export function refusalIn(body: Uint8Array): { code: string; message: string } | undefined {
  const { code, message } = Object(jsonIn(body).error) as Record<string, unknown>;
  return typeof code === 'string' && typeof message === 'string' ? { code, message } : undefined;
}

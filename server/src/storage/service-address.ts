export interface ServiceAddress {
  /** An error that says what could not be reached and why, without the address's credentials. */
  failure(service: string, cause: unknown, advice?: string): Error;
}

/** Throws, without repeating it, on an address that is not a URL with one of these schemes. */
export function parseAddress(url: string, option: string, schemes: readonly string[]): ServiceAddress {
  // With a socket's folder in `?host=` there may be a user but no host, which `URL` does not allow.
  const parsed = URL.parse(url) ?? URL.parse(url.replace('@/', '@localhost/'));
  // An `@` in the path means that an unescaped `/` has moved part of the password out of its place.
  if (!parsed || !schemes.includes(parsed.protocol.slice(0, -1)) || `${parsed.pathname}${parsed.hash}`.includes('@')) {
    throw new Error(
      `The ${option} address must look like ${schemes[0]}://user:password@host:port, ` +
        'with any special characters in the password percent-encoded.',
    );
  }
  return {
    failure(service, cause, advice) {
      // A host with several addresses fails with one error for each, and no message of its own.
      const { message } = (cause instanceof AggregateError ? cause.errors[0] : cause) as Error;
      const place = `${parsed.searchParams.get('host') ?? parsed.host}${parsed.pathname}`;
      return new Error(
        `Cannot use ${service} at ${place}. ${advice ? `${message.replace(/\.?$/, '.')} ${advice}` : message}`,
      );
    },
  };
}

export interface ServiceAddress {
  /** An error that says what could not be reached and why, without the address's credentials. */
  failure(service: string, cause: unknown): Error;
}

/** Throws, without repeating it, on an address that is not a URL with one of these schemes. */
export function parseAddress(url: string, option: string, schemes: readonly string[]): ServiceAddress {
  const parsed = URL.parse(url);
  // An `@` in the path means that an unescaped `/` has moved part of the password out of its place.
  if (!parsed || !schemes.includes(parsed.protocol.slice(0, -1)) || `${parsed.pathname}${parsed.hash}`.includes('@')) {
    throw new Error(
      `The ${option} address must look like ${schemes[0]}://user:password@host:port, ` +
        'with any special characters in the password percent-encoded.',
    );
  }
  return {
    failure(service, cause) {
      // A host with several addresses fails with one error for each, and no message of its own.
      const { message } = (cause instanceof AggregateError ? cause.errors[0] : cause) as Error;
      return new Error(`Cannot use ${service} at ${parsed.host}${parsed.pathname}. ${message}`);
    },
  };
}

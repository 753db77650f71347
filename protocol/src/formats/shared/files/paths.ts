/** Whether an address in a file names another file beside it, and not a place on the web or on a disk. */
export const isRelative = (address: string): boolean => !/^([a-z][a-z\d+.-]*:|[/\\#]|$)/i.test(address);

function decoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/** The path that an address in the file at `from` leads to, or nothing if it leads out of the top folder. */
export function resolvePath(from: string, address: string): string | undefined {
  const steps = address.startsWith('/') ? [] : from.split('/').slice(0, -1);
  for (const step of decoded(address.replace(/[?#].*/s, ''))
    .normalize()
    .split(/[/\\]/)) {
    if (step === '..' && steps.pop() === undefined) return undefined;
    if (step !== '..' && step !== '.' && step !== '') steps.push(step);
  }
  return steps.join('/');
}

export interface XmlElement {
  /** With the reader's prefix for its namespace, as in `w:p`, or with none if the reader does not know that. */
  readonly name: string;
  /** By name without a prefix, except for the references between a package's parts, such as `r:id`. */
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly XmlElement[];
  /** The text directly inside it. */
  readonly text: string;
}

export const child = (parent: XmlElement | undefined, name: string): XmlElement | undefined =>
  parent?.children.find((element) => element.name === name);

export const childrenNamed = (parent: XmlElement | undefined, name: string): XmlElement[] =>
  parent?.children.filter((element) => element.name === name) ?? [];

/** The `val` of a child, which is how Office states most properties. */
export const valueOf = (parent: XmlElement | undefined, name: string): string | undefined =>
  child(parent, name)?.attributes.val;

/** Whether a child that is a switch is on, or nothing if there is no such child. */
export function switchOf(parent: XmlElement | undefined, name: string): boolean | undefined {
  const element = child(parent, name);
  return element && !/^(0|false|off)$/i.test(element.attributes.val ?? '');
}

/** The outermost elements of a name, at any depth. */
export function descendants(parent: XmlElement | undefined, name: string, found: XmlElement[] = []): XmlElement[] {
  for (const element of parent?.children ?? []) {
    if (element.name === name) found.push(element);
    else descendants(element, name, found);
  }
  return found;
}

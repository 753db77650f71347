// A binding refuses a node whose class is not registered, and the server cannot know an app's classes. So it makes a
// class for every type in the document that Lexical's core lacks, which exports the fields that the binding gives it.
import { FormatError, type FormatWarning } from '@glyphsync/protocol/formats';
import { MAX_NODE_DEPTH } from '@glyphsync/protocol/stock';
import {
  DecoratorNode,
  ElementNode,
  type Klass,
  type LexicalNode,
  type SerializedLexicalNode,
  TextNode,
} from 'lexical';
import * as Y from 'yjs';

type Base = typeof TextNode | typeof ElementNode | typeof DecoratorNode;

export type Warn = (warning: FormatWarning) => void;

const NESTED_EDITOR = {
  code: 'content-left-out',
  message: 'A nested editor was left out: @lexical/yjs keeps it in a document of its own.',
};

const CORE_TYPES = new Set(['root', 'paragraph', 'text', 'tab', 'linebreak']);

interface DeltaEntry {
  readonly insert: unknown;
  readonly attributes?: { readonly t?: unknown };
}

/** The kind of node behind each type, as the default binding or the experimental one stores it. */
function surveyTypes(root: Y.XmlText | Y.XmlElement, warn: Warn): Map<string, Base> {
  const isDefaultBinding = root instanceof Y.XmlText;
  const bases = new Map<string, Base>();
  const note = (type: unknown, base: Base): void => {
    if (typeof type === 'string' && !CORE_TYPES.has(type) && bases.get(type) !== ElementNode) bases.set(type, base);
  };
  const visit = (shared: unknown, depth: number): void => {
    if (depth > MAX_NODE_DEPTH) {
      throw new FormatError('the Lexical document', 'over-limit', `it nests deeper than ${MAX_NODE_DEPTH} levels`);
    }
    if (shared instanceof Y.Map) return note(shared.get('__type'), TextNode);
    if (shared instanceof Y.XmlText) {
      note(shared.getAttribute('__type'), ElementNode);
      for (const { insert, attributes } of shared.toDelta() as DeltaEntry[]) {
        note(attributes?.t, TextNode);
        visit(insert, depth + 1);
      }
    } else if (shared instanceof Y.XmlElement) {
      const type = isDefaultBinding ? shared.getAttribute('__type') : shared.nodeName;
      note(type, shared.length > 0 ? ElementNode : DecoratorNode);
      for (const child of shared.toArray()) visit(child, depth + 1);
    } else {
      return;
    }
    if (Object.values(shared.getAttributes()).some((value: unknown) => value instanceof Y.Doc)) warn(NESTED_EDITOR);
    const slots: unknown = shared.getAttribute('__slots');
    if (slots instanceof Y.Map) for (const slot of slots.values()) visit(slot, depth + 1);
  };
  visit(root, 0);
  return bases;
}

/** What ties a node into its editor. */
const LINKS = /^__(key|parent|next|prev|first|last|size|state|slots|slotHost)$/;

const isData = (value: unknown): boolean =>
  typeof value !== 'object' || value === null || Array.isArray(value) || value.constructor === Object;

/** A node's `__listType` is exported as `listType`, and so on for every node of Lexical's own, but for `__dir`. */
function fieldsOf(node: LexicalNode): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(node)
      .filter(([name, value]) => name.startsWith('__') && !LINKS.test(name) && isData(value))
      .filter(([name]) => name !== '__style' || !(node instanceof ElementNode))
      .map(([name, value]) => [name === '__dir' ? 'direction' : name.slice(2), value]),
  );
}

function standIn(type: string, base: Base): Klass<LexicalNode> {
  return class StandIn extends (base as Klass<LexicalNode>) {
    override $config() {
      return this.config(type, { extends: base as Klass<LexicalNode> });
    }

    override isInline(): boolean {
      return base === TextNode;
    }

    override exportJSON(): SerializedLexicalNode {
      return { ...fieldsOf(this), ...super.exportJSON() };
    }
  };
}

export const standInsFor = (root: Y.XmlText | Y.XmlElement, warn: Warn): Klass<LexicalNode>[] =>
  [...surveyTypes(root, warn)].map(([type, base]) => standIn(type, base));

// The kinds of node that Lexical apps bring, written in the ways that apps write them.
import { HashtagNode } from '@lexical/hashtag';
import { AutoLinkNode } from '@lexical/link';
import { MarkNode } from '@lexical/mark';
import { $createParagraphNode, createEditor, DecoratorNode, ElementNode, ParagraphNode, TextNode } from 'lexical';

/** A class whose own fields are the keys of `defaults`. With `updates` off it has only `importJSON`, as older ones do. */
function defineNode(type, Base, defaults, methods = {}, updates = true) {
  const pick = (json) =>
    Object.fromEntries(Object.entries(defaults).map(([name, value]) => [name, name in json ? json[name] : value]));
  class AppNode extends Base {
    __fields = defaults;

    static getType() {
      return type;
    }

    static clone(node) {
      return Base === TextNode ? new AppNode(node.__text, node.__key) : new AppNode(node.__key);
    }

    static importJSON(json) {
      return new AppNode().updateFromJSON(json).set(pick(json));
    }

    afterCloneFrom(previous) {
      super.afterCloneFrom(previous);
      this.__fields = previous.__fields;
    }

    updateFromJSON(json) {
      const node = super.updateFromJSON(json);
      return updates ? node.set(pick(json)) : node;
    }

    exportJSON() {
      return { ...super.exportJSON(), ...this.getLatest().__fields };
    }

    set(fields) {
      return Object.assign(this.getWritable(), { __fields: { ...this.getLatest().__fields, ...fields } });
    }

    createDOM(config, editor) {
      return Base === TextNode
        ? super.createDOM(config, editor)
        : document.createElement(this.isInline() ? 'span' : 'div');
    }

    updateDOM(...given) {
      return Base === TextNode && super.updateDOM(...given);
    }
  }
  Object.assign(AppNode.prototype, methods);
  return AppNode;
}

const BLOCK = { isInline: () => false, decorate: () => null };
const SHADOW = { isShadowRoot: () => true };

export const MentionNode = defineNode(
  'mention',
  TextNode,
  { user: '', seen: false },
  { canInsertTextAfter: () => false, canInsertTextBefore: () => false },
);
export const ChipNode = defineNode(
  'chip',
  DecoratorNode,
  { label: '', count: 0, data: null },
  { decorate: () => null, getTextContent: () => '@' },
);
export const VideoNode = defineNode('video', DecoratorNode, { url: '', muted: false }, BLOCK, false);
export const CalloutNode = defineNode('callout', ElementNode, { tone: 'info', open: true }, SHADOW);
export const CardNode = defineNode('card', DecoratorNode, { wide: false }, BLOCK);
export const SpoilerNode = defineNode(
  'spoiler',
  ElementNode,
  { hint: '' },
  { isInline: () => true, canBeEmpty: () => false },
);
export const FancyParagraphNode = defineNode('fancy', ParagraphNode, { flair: 0 });
export const NoteNode = defineNode(
  'note',
  ElementNode,
  { author: '', pinned: false },
  {
    insertNewAfter(_selection, restore) {
      return this.insertAfter($createParagraphNode(), restore);
    },
  },
);

/** Its caption is an editor of its own. */
export class FigureNode extends DecoratorNode {
  static getType() {
    return 'figure';
  }

  static clone(node) {
    return new FigureNode(node.__caption, node.__key);
  }

  static importJSON({ caption }) {
    const node = new FigureNode();
    node.__caption.setEditorState(node.__caption.parseEditorState(caption.editorState));
    return node;
  }

  constructor(caption = createEditor(), key) {
    super(key);
    this.__caption = caption;
  }

  exportJSON() {
    return { ...super.exportJSON(), caption: this.__caption.toJSON() };
  }
}

export const APP_NODES = [
  MentionNode,
  ChipNode,
  VideoNode,
  CalloutNode,
  CardNode,
  SpoilerNode,
  FancyParagraphNode,
  NoteNode,
  FigureNode,
  MarkNode,
  HashtagNode,
  AutoLinkNode,
];

export const text = (words, more) => ({ type: 'text', text: words, ...more });
export const element = (type, fields, ...children) => ({
  type,
  ...fields,
  children: children.map((child) => (typeof child === 'string' ? text(child) : child)),
});
export const p = (...children) => element('paragraph', {}, ...children);
export const mention = (user, mode = 'token') => text(`@${user}`, { type: 'mention', user, mode });
export const callout = (tone, ...children) => element('callout', { tone }, ...children);
export const mark = (id, ...children) => element('mark', { ids: [id] }, ...children);

const link = (type, fields, ...children) =>
  element(type, { url: 'https://a.example/', rel: 'noreferrer', ...fields }, ...children);
const cell = (fields, ...children) => element('tablecell', { headerState: 0, ...fields }, ...children);
const state = { $: { zero: 0, off: false, none: null, deep: { list: [1, { a: false }] } } };
const [chip, video] = [
  { type: 'chip', label: 'π', count: 0, data: { a: [null, false] } },
  { type: 'video', url: 'v.mp4' },
];

/** Serialised blocks that use each feature. */
export const SAMPLES = {
  'text subclasses': [
    p(
      'Hi ',
      mention('al'),
      mention('al'),
      mention('bo', 'segmented'),
      ' ',
      text('#tag', { type: 'hashtag', format: 1 }),
    ),
  ],
  'plain tokens': [p(text('ab', { mode: 'token' }), text('ab', { mode: 'token' }), text('c', { detail: 2 }), 'd')],
  links: [
    p(
      link('link', { target: '_blank', title: 'One' }, 'one'),
      ' ',
      link('autolink', {}, 'a.example'),
      ' ',
      link('autolink', { isUnlinked: true }, 'off'),
    ),
  ],
  'inline decorators': [p('a', chip, chip, link('link', {}, 'b', chip))],
  'block decorators': [video, p('between'), video, video],
  'nested wrappers': [
    p(mark('1', 'a', mark('2', 'b', link('link', {}, 'c', element('spoiler', { hint: 'h' }, 'd', chip))), 'e')),
  ],
  'own paragraphs': [
    element('note', { author: 'Al', format: 'center' }, 'Hi'),
    element('fancy', { flair: 3 }, 'there'),
  ],
  containers: [
    callout('warn', element('heading', { tag: 'h2' }, 'Title'), callout('tip', p('deep'), video), p()),
    callout(
      'warn',
      element('list', { listType: 'bullet', tag: 'ul', start: 1 }, element('listitem', { value: 1 }, 'item', chip)),
    ),
  ],
  'nodes in and around a table': [
    callout(
      'tip',
      element('table', {}, element('tablerow', {}, cell({}, video), cell({}, callout('warn', p('a'), p('b'))))),
    ),
  ],
  slots: [
    { type: 'card', wide: true, $slots: { title: p('Title'), body: callout('tip', p('one'), p('two')) } },
    { ...callout('warn', p('child')), $slots: { icon: video } },
    { ...element('note', {}, 'own text'), $slots: { aside: p('aside') } },
  ],
  'a nested editor': [p({ type: 'figure', caption: { editorState: { root: element('root', {}, p('Caption')) } } })],
  'node state': [
    element('paragraph', state, text('a', state), 'b', { type: 'linebreak', ...state }, link('link', state, 'c'), {
      ...chip,
      ...state,
    }),
    element('heading', { tag: 'h1', ...state }, 'd'),
    element('code', { language: 'js', ...state }, 'e', { type: 'linebreak' }, 'f'),
    { type: 'horizontalrule', ...state },
    element(
      'list',
      { listType: 'bullet', tag: 'ul', start: 1, ...state },
      element('listitem', { value: 1, ...state }, 'g'),
    ),
    element(
      'table',
      { rowStriping: true, ...state },
      element('tablerow', { height: 40, ...state }, cell(state, p('h')), cell({}, p('i'))),
    ),
  ],
};

// The edits of a `PATCH`, as a caller gives them.
import { ApiError } from '../errors.ts';
import { requireFormat } from './format-names.ts';

/** Give exactly one of `replace`, `before` and `after`. */
export interface TextEdit {
  /** Exact characters, with `\n` between paragraphs and U+FFFC for a glyph. */
  readonly find: string;
  readonly replace?: string;
  readonly before?: string;
  readonly after?: string;
  /** What the new text is written in. Without it, it is plain and takes the style of its place. */
  readonly format?: string;
  /** Edits every match. Without it there must be exactly one. */
  readonly all?: boolean;
}

const MAX_EDITS = 1000;
const FIELDS: Record<string, string> = {
  find: 'string',
  replace: 'string',
  before: 'string',
  after: 'string',
  format: 'string',
  all: 'boolean',
};

export function editError(code: ApiError['code'], index: number, { find }: Partial<TextEdit>, fault: string): ApiError {
  const sought =
    typeof find === 'string' ? ` (${JSON.stringify(find.length > 60 ? `${find.slice(0, 60)}…` : find)})` : '';
  return Object.assign(new ApiError(code, `edits[${index}]${sought} ${fault}`), { edit: index });
}

function faultOf(edit: TextEdit): string | undefined {
  for (const [name, value] of Object.entries(edit)) {
    if (!Object.hasOwn(FIELDS, name)) return `has the unknown field ${JSON.stringify(name)}.`;
    if (value !== undefined && typeof value !== FIELDS[name]) return `must have a ${FIELDS[name]} as its "${name}".`;
    if (typeof value === 'string' && /\p{Surrogate}/u.test(value)) return `has half a surrogate pair in its "${name}".`;
  }
  if (!edit.find) return 'needs text to "find".';
  const given = [edit.replace, edit.before, edit.after].filter((text) => text !== undefined);
  return given.length === 1 ? undefined : 'needs exactly one of "replace", "before" and "after".';
}

export function checkEdits(edits: unknown): readonly TextEdit[] {
  if (!Array.isArray(edits) || edits.length > MAX_EDITS) {
    throw new ApiError('bad-request', `"edits" must be a list of at most ${MAX_EDITS} edits.`);
  }
  return edits.map((given: unknown, index) => {
    const edit = (typeof given === 'object' && given ? given : {}) as TextEdit;
    const fault = faultOf(edit);
    if (fault) throw editError('bad-request', index, edit, fault);
    if (edit.format !== undefined) requireFormat(edit.format);
    return edit;
  });
}

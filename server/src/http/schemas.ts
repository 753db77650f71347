// JSON Schemas that several routes share. They check requests, type the handlers and make the OpenAPI description.
export const text = { type: 'string' } as const;
export const integer = { type: 'integer' } as const;
export const boolean = { type: 'boolean' } as const;
export const time = { type: 'string', format: 'date-time' } as const;
export const label = { type: 'string', minLength: 1, maxLength: 256, pattern: '^[^\\p{Cc}\\p{Cs}]*$' } as const;
export const hash = { type: 'string', pattern: '^[0-9a-f]{64}$', description: 'Lower-case hex SHA-256' } as const;
export const binary = { description: 'The bytes of the file' } as const;
export const nothing = { type: 'null', description: 'Done' } as const;

export const isoTime = (milliseconds: number): string => new Date(milliseconds).toISOString();

export const listOf = <const Item extends object>(items: Item) => ({ type: 'array', items }) as const;

export function fields<const Properties extends object, const Required extends readonly (keyof Properties)[] = []>(
  properties: Properties,
  required: Required = [] as unknown as Required,
) {
  return { type: 'object', properties, required } as const;
}

/** A response that is a file. */
export const file = (description: string) => ({ description, content: { '*/*': { schema: binary } } }) as const;

export const doc = { type: 'string', description: "The document's name" } as const;
export const documentParams = fields({ doc }, ['doc']);

export const conditionHeaders = fields({
  'if-match': { type: 'string', description: 'An ETag from an export or an earlier edit' },
  'if-none-match': { type: 'string', description: '`*` to create only' },
});

const codeAndMessage = fields({ code: text, message: text }, ['code', 'message']);
export const warnings = listOf(codeAndMessage);
export const failure = {
  ...fields({ error: codeAndMessage }, ['error']),
  description: 'A refusal or a fault',
} as const;

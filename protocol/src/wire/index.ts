export * from './cursor.ts';
export * from './document-name.ts';
export * from './extension.ts';
export * from './limits.ts';
export * from './messages.ts';
export * from './refusals.ts';

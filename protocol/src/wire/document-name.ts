/** Whether a string is 1–256 whole characters, none of them a control character. */
export const isDocumentName = (name: string): boolean => /^[^\p{Cc}\p{Cs}]{1,256}$/u.test(name);

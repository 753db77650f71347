/** Told how many things are done, of how many if that is known. `thing` is a singular noun. */
export type Progress = (done: number, total: number | undefined, thing: string) => void;

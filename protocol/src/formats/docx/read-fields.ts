// A field is a row of marks among the runs: begin, its instruction, separate, its text, end. It may span paragraphs.
import { child, childrenNamed, switchOf, valueOf, type XmlElement } from '../shared/files/xml-element.ts';
import { type Field, type FormControl, linkOfField } from '../shared/word-processing/fields.ts';
import { wholeNumber } from './properties.ts';

interface OpenField {
  instruction: string;
  readonly control: FormControl | undefined;
  link: string | undefined;
  isInInstruction: boolean;
  /** Whether it lies in another field's instruction, and so is never shown. */
  readonly isOperand: boolean;
  readonly contentsBefore: number;
}

function controlOf(data: XmlElement | undefined): FormControl | undefined {
  const [box, list] = [child(data, 'w:checkBox'), child(data, 'w:ddList')];
  if (box) return { choices: [], value: Number(switchOf(box, 'w:checked') ?? switchOf(box, 'w:default') ?? false) };
  const choices = childrenNamed(list, 'w:listEntry').map(({ attributes }) => attributes.val ?? '');
  return list && { choices, value: wholeNumber(valueOf(list, 'w:result') ?? valueOf(list, 'w:default')) ?? 0 };
}

export class Fields {
  readonly #open: OpenField[] = [];

  get link(): string | undefined {
    return this.#open.at(-1)?.link;
  }

  instruct(text: string): void {
    // The text of a field inside an instruction is part of that instruction.
    const field = this.#open.slice(-2).findLast(({ isInInstruction }) => isInInstruction);
    if (field) field.instruction += text;
  }

  /** Takes a `w:fldChar`, and a count of the content so far. Gives the field that it ends, if that showed nothing. */
  mark(element: XmlElement, contents: number): Field | undefined {
    const [type, field] = [element.attributes.fldCharType, this.#open.at(-1)];
    if (type === 'begin') {
      const [control, isOperand] = [controlOf(child(element, 'w:ffData')), field?.isInInstruction ?? false];
      this.#open.push({
        instruction: '',
        control,
        link: this.link,
        isInInstruction: true,
        isOperand,
        contentsBefore: contents,
      });
    } else if (type === 'separate' && field?.isInInstruction) {
      field.isInInstruction = false;
      field.link = linkOfField(field.instruction) ?? field.link;
    } else if (type === 'end') {
      this.#open.pop();
      return field?.contentsBefore === contents && !field.isOperand ? field : undefined;
    }
    return undefined;
  }
}

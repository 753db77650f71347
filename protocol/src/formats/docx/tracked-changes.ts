import type { FormatWarning } from '../format.ts';
import type { XmlElement } from '../shared/files/xml-element.ts';

export const trackedChanges: FormatWarning = {
  code: 'tracked-changes',
  message: 'The file has tracked changes. It was read as if all of them had been accepted.',
};

export const isDeletion = ({ name }: XmlElement): boolean =>
  name === 'w:del' || name === 'w:moveFrom' || name === 'w:cellDel';

export const isChange = (element: XmlElement): boolean =>
  isDeletion(element) || element.name === 'w:ins' || element.name === 'w:moveTo' || element.name.endsWith('PrChange');

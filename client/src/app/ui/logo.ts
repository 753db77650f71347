import logoAddress from '../logo.svg';
import { h } from './element.ts';

export const logo = (): HTMLElement => h('img', { src: logoAddress, alt: '', width: 28, height: 28 });

// Three ordinary Lexical nodes. None of them knows of Glyphsync.
import { useLexicalComposerContext } from '@lexical/react/LexicalComposerContext';
import { $getState, $setState, createState, DecoratorNode, ElementNode, TextNode } from 'lexical';

// Any writer can set any value, so each field checks what it is given.
const textField = (name) => createState(name, { parse: (value) => (typeof value === 'string' ? value : '') });

export const userState = textField('user');

export class MentionNode extends TextNode {
  $config() {
    return this.config('mention', { extends: TextNode, stateConfigs: [{ stateConfig: userState, flat: true }] });
  }

  createDOM(config) {
    const element = super.createDOM(config);
    element.classList.add('mention');
    element.title = $getState(this, userState);
    return element;
  }
}

const placeState = textField('place');

function PlaceCard({ node, place }) {
  const [editor] = useLexicalComposerContext();
  const onChange = ({ target: { value } }) => editor.update(() => $setState(node, placeState, value));
  return (
    <>
      <select aria-label="Place" value={place} onChange={onChange}>
        <option value="">Choose a place</option>
        <option>Lisbon</option>
        <option>Oslo</option>
      </select>
      {place && <a href={`https://www.openstreetmap.org/search?query=${encodeURIComponent(place)}`}>Open the map</a>}
    </>
  );
}

export class EmbedNode extends DecoratorNode {
  $config() {
    return this.config('embed', { extends: DecoratorNode, stateConfigs: [{ stateConfig: placeState, flat: true }] });
  }

  createDOM() {
    return document.createElement('figure');
  }

  updateDOM() {
    return false;
  }

  isInline() {
    return false;
  }

  decorate() {
    return <PlaceCard node={this} place={$getState(this, placeState)} />;
  }
}

export class CalloutNode extends ElementNode {
  $config() {
    return this.config('callout', { extends: ElementNode });
  }

  createDOM() {
    return document.createElement('aside');
  }

  updateDOM() {
    return false;
  }

  isShadowRoot() {
    return true;
  }

  canBeEmpty() {
    return false;
  }
}

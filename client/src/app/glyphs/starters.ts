// Each PNG is the SVG beside it at 320 pixels. They are kept as files because a glyph is named by the hash of its bytes.
import cloud from './starters/cloud.png';
import partyCat from './starters/party-cat.png';
import rocket from './starters/rocket.png';
import sprout from './starters/sprout.png';
import star from './starters/star.png';
import tea from './starters/tea.png';

export const STARTERS = [
  { address: star, shortcode: 'star', contentDescription: 'a smiling star' },
  { address: rocket, shortcode: 'rocket', contentDescription: 'a rocket taking off' },
  { address: partyCat, shortcode: 'party-cat', contentDescription: 'a cat in a party hat' },
  { address: cloud, shortcode: 'cloud', contentDescription: 'a happy cloud with a rainbow' },
  { address: sprout, shortcode: 'sprout', contentDescription: 'a seedling in a pot' },
  { address: tea, shortcode: 'tea', contentDescription: 'a cup of tea with a heart' },
];

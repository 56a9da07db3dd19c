/** The option `accent`, as CSS. */

const NAMES =
  `aliceblue antiquewhite aqua aquamarine azure beige bisque black blanchedalmond blue blueviolet brown burlywood
  cadetblue chartreuse chocolate coral cornflowerblue cornsilk crimson cyan darkblue darkcyan darkgoldenrod darkgray darkgreen
  darkgrey darkkhaki darkmagenta darkolivegreen darkorange darkorchid darkred darksalmon darkseagreen darkslateblue
  darkslategray darkslategrey darkturquoise darkviolet deeppink deepskyblue dimgray dimgrey dodgerblue firebrick floralwhite
  forestgreen fuchsia gainsboro ghostwhite gold goldenrod gray green greenyellow grey honeydew hotpink indianred indigo ivory
  khaki lavender lavenderblush lawngreen lemonchiffon lightblue lightcoral lightcyan lightgoldenrodyellow lightgray lightgreen
  lightgrey lightpink lightsalmon lightseagreen lightskyblue lightslategray lightslategrey lightsteelblue lightyellow lime
  limegreen linen magenta maroon mediumaquamarine mediumblue mediumorchid mediumpurple mediumseagreen mediumslateblue
  mediumspringgreen mediumturquoise mediumvioletred midnightblue mintcream mistyrose moccasin navajowhite navy oldlace olive
  olivedrab orange orangered orchid palegoldenrod palegreen paleturquoise palevioletred papayawhip peachpuff peru pink plum
  powderblue purple rebeccapurple red rosybrown royalblue saddlebrown salmon sandybrown seagreen seashell sienna silver skyblue
  slateblue slategray slategrey snow springgreen steelblue tan teal thistle tomato turquoise violet wheat white whitesmoke
  yellow yellowgreen`.split(/\s+/);

const NOTATION = /^(#([\da-f]{3}){1,2}|(rgb|hsl|hwb|(ok)?l(ab|ch))\([\w\s.,%+-]+\))$/i;

export const isColour = (text: string): boolean => NOTATION.test(text) || NAMES.includes(text.toLowerCase());

/** Even black, mixed with this much white, can be read on the dark scheme's backgrounds. */
const lighter = (colour: string): string => `color-mix(in oklab,${colour} 33%,white)`;

export function accentRule(accent: string | { light: string; dark: string }): string {
  const { light, dark } = typeof accent === 'string' ? { light: accent, dark: lighter(accent) } : accent;
  return `:root{--accent:light-dark(${light},${dark})}`;
}

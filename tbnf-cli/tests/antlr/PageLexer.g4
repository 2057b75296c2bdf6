// Modes, `more`, `type` and an import.
lexer grammar PageLexer;

import Letters;

channels { NOTES }

OPEN : '{' -> pushMode(CODE) ;
QUOTE : '"' -> more, pushMode(QUOTED) ;
BLANK : [ \n]+ -> skip ;

mode CODE;
INNER_OPEN : '{' -> type(OPEN), pushMode(CODE) ;
CLOSE : '}' -> popMode ;
BAR : '|' -> mode(FILTERS) ;
NAME : '$' LETTER+ ;
CODE_WORD : LETTER+ -> type(WORD) ;
NOTE : '%' ~[%]* '%' -> channel(NOTES) ;
CODE_BLANK : [ \n]+ -> skip ;

mode FILTERS;
FILTER : [a-z]+ ;
FILTERS_CLOSE : '}' -> type(CLOSE), popMode ;
FILTERS_BLANK : [ \n]+ -> skip ;

mode QUOTED;
ESCAPE : '\\' . -> more ;
STRING : '"' -> popMode ;
CHARACTER : . -> more ;

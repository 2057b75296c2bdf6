lexer grammar Letters;

fragment LETTER : [\p{Lu}\p{Ll}] ;
WORD : LETTER (LETTER | '_')* ;

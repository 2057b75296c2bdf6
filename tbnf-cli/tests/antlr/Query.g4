// Keywords in any case, and operators that share their tokens.
grammar Query;

options { caseInsensitive = true; }

script : query (';' query)* EOF ;
query : SELECT column (',' column)* (FROM source)? (WHERE test)? ;
column : '*' | test (AS? name)? ;
source : source JOIN source (ON test)? | name (AS? name)? | '(' query ')' ;

test
    : NUMBER
    | TEXT
    | name ('.' name)?
    | ('-' | '~') test
    | test ('*' | '/') test
    | test ('+' | '-') test
    | test ('<' | '=' | '>') test
    | test NOT? IN '(' test (',' test)* ')'
    | test NOT? LIKE test
    | test IS NOT? NULL
    | test NOT? BETWEEN test AND test
    | NOT test
    | test AND test
    | test OR test
    | name '(' (test (',' test)*)? ')'
    | '(' test ')'
    | CASE (WHEN test THEN test)+ END
    ;

name : NAME | END ;

SELECT : 'select' ; FROM : 'from' ; WHERE : 'where' ; AS : 'as' ; JOIN : 'join' ; ON : 'on' ;
NOT : 'not' ; IN : 'in' ; LIKE : 'like' ; IS : 'is' ; NULL : 'null' ; BETWEEN : 'between' ;
AND : 'and' ; OR : 'or' ; CASE : 'case' ; WHEN : 'when' ; THEN : 'then' ; END : 'end' ;
UNUSED : 'unused' ;
NAME : [a-z] [a-z0-9_]* ;
NUMBER : [0-9]+ ;
TEXT : '\'' ('\'\'' | .)*? '\'' ;
BLOCK : '/*' .*? ('*/' | EOF) -> skip ;
LINE : '--' .*? ('\n' | EOF) -> skip ;
SPACE : [ \t\r\n] -> skip ;

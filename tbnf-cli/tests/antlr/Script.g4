// Ambiguities that the order settles, wildcards, lazy loops and EOF inside the rules.
grammar Script;

file : line* EOF ;
line : statement end ;
end : ';' | EOF ;

statement
    : NAME '*' NAME
    | 'if' value 'then' statement ('else' statement)?
    | 'raw' .*? 'done'
    | 'quote' ~(';' | 'done')+
    | 'do' value+ 'done'
    | 'maybe' NAME?? value?
    | value
    ;

value
    : NAME '=>' value
    | value '.' NAME
    | value ('*' | '/') value
    | value '+' value
    | '[' value ']'
    | NAME
    | LONG
    | TAG
    ;

NAME : [a-z]+ ;
LONG : '"""' .*? '"""' ;
TAG : '<' .*? '>' [0-9] ;
NOTE : '(*' (NOTE | .)*? '*)' -> skip ;
SPACE : [ \n]* -> skip ;

// Operators of every shape, with labels.
grammar Calc;

program : statement+ EOF ;

statement
    : name=NAME ':=' value=expr ';'  # assign
    | expr ';'                       # print
    ;

expr
    : expr '(' (args+=expr (',' args+=expr)*)? ')'  # call
    | expr '!'                                      # factorial
    | <assoc=right> left=expr '^' right=expr        # power
    | '-' expr                                      # negate
    | left=expr op=('*' | '/') right=expr           # product
    | left=expr op=('+' | '-') right=expr           # sum
    | expr 'as' NAME                                # cast
    | 'not' expr                                    # invert
    | expr 'and' expr                               # both
    | <assoc=right> expr '?' expr ':' expr          # choose
    | '(' expr ')'                                  # group
    | NUMBER                                        # number
    | NAME                                          # variable
    ;

NUMBER : DIGIT+ ('.' DIGIT+)? ;
fragment DIGIT : '0'..'9' ;  // Only ASCII digits count.
NAME : [a-z]+ ;
COMMENT : '#' ~[\r\n]* -> channel(HIDDEN) ;
SPACE : [ \t\r\n]+ -> skip ;

parser grammar PageParser;

options { tokenVocab = PageLexer; }

page : part* EOF ;
part : WORD | STRING | code ;
code : OPEN (NAME | WORD | code)* (BAR FILTER+)? CLOSE ;

/* Integer BASIC, and Apple-1 BASIC, from which it grew. */
#include <stdio.h>

#include "rom/suite_basic.h"

enum { ARITHMETIC_ROUNDS = 24 };

/* Programs for both. */
static const char EXPRESSIONS[] =
    "10 DIM A(20),B$(30),C$(10),D(2)\n"
    "20 FOR I=1 TO 20:A(I)=I*I-50:NEXT I\n"
    "30 FOR I=20 TO 1 STEP -7:FOR J=1 TO 2:PRINT A(I)+J;\" \";:NEXT J,I\n"
    "40 B$=\"WINDFALL\":C$=B$(5,8):B$(5)=\"MILL\":PRINT B$;C$;B$(7);LEN(B$)\n"
    "50 IF C$=\"FALL\" THEN 70\n"
    "60 PRINT \"WRONG\"\n"
    "70 IF B$#C$ THEN GOSUB 100+100\n"
    "80 PRINT ABS(-3);SGN(-9);SGN(0);SGN(4);NOT 5;NOT 0;+(2+3)*-4\n"
    "90 POKE 768,201:PRINT PEEK(768),RND(1);:TAB 30:PRINT 1 AND 0;1 OR 0;0 OR 0\n"
    "100 REM THE REST: \"IS\" A REMARK\n"
    "110 LET X1=7:IF X1<>7 THEN 60:IF X1>=7 THEN PRINT \"OK\":PRINT\n"
    "120 POKE 769,96:CALL 769:PRINT (C$=\"FAL\");(C$#\"FALM\");(\"\"=\"\"):GOTO 32767\n"
    "200 PRINT \"SUB\":RETURN\n"
    "32767 END\n";

static const char EXPRESSIONS_PRINT[] =
    "351 352 120 121 -13 -12 WINDMILLFALLLL8 SUB 3-10101-20 201 0 010 OK 011 >";

static const char QUESTIONS[] = "10 DIM N$(9)\n"
                                "20 INPUT \"AGE\",A,B\n"
                                "30 INPUT N$\n"
                                "40 INPUT C\n"
                                "50 PRINT A+B;N$;C\n"
                                "60 END\n";

static const wf_exchange EDITING[] = {
    {"RUN\n", "AGE?"},
    {"12,-30\n", "%"},
    {"EVE\n", "?"},
    {"1X+\n", "%RETYPE LINE ?"},
    {"700\n", "-18EVE700 >"},
    {"RUN 50\n", "00 >"},
    {"30\n", ">"},
    {"DEL 40,50\n", ">"},
    {"15 PRINT 1\n", ">"},
    {"15 PRINT 2;2\n", ">"},
    {"LIST 15,60\n", "15 PRINT 2;2 20 INPUT \"AGE\",A,B 60 END >"},
    {"DEL 20\n", ">"},
    {"LIST 10\n", "10 DIM N$(9) >"},
    {"RUN\n", "22 >"},
    {"Q=5\n", ">"},
    {"CLR\n", ">"},
    {"PRINT Q\n", "0 >"},
    {"AUTO 100,5\n", ">100"},
    {"REM\n", ">105"},
};

static const wf_exchange ERRORS[] = {
    {"PRINT 1+\n", "%*** SYNTAX ERR%>"},
    {"PRINT 32767+1\n", "%*** >32767 ERR%>"},
    {"PRINT 200*200\n", "%*** >32767 ERR%>"},
    {"PRINT 40000\n", "%*** >32767 ERR%>"},
    {"PRINT 1/0\n", "%*** >32767 ERR%>"},
    {"POKE 768,256\n", "%*** >255 ERR%>"},
    {"1 GOTO 2\n", ">"},
    {"RUN\n", "%*** BAD BRANCH ERR%STOPPED AT 1 >"},
    {"1 RETURN\nRUN\n", "%*** BAD RETURN ERR%>"},
    {"1 NEXT I\nRUN\n", "%*** BAD NEXT ERR%>"},
    {"1 GOSUB 1\nRUN\n", "%*** % GOSUBS ERR%>"},
    {"1 DIM A(3):A(4)=1\nRUN\n", "%*** RANGE ERR%>"},
    {"1 DIM A(3),B(3),A(4)\nRUN\n", "%*** DIM ERR%>"},
    {"1 DIM A(12000),B(12000)\nRUN\n", "%*** MEM FULL ERR%>"},
    {"1 DIM A$(2):A$=\"ABC\"\nRUN\n", "%*** STR OVFL ERR%>"},
    {"1 DIM A$(5):A$=\"AB\":PRINT A$(2,4)\nRUN\n", "%*** STRING ERR%>"},
};

static const char APPLE2_STATEMENTS[] =
    "10 GR:COLOR=12:PLOT 3,5:HLIN 10,20 AT 7:COLOR=5:VLIN 2,9 AT 30\n"
    "20 FIRST=SCRN(3,5):SECOND=SCRN(20,7)+SCRN(21,7):THIRD=SCRN(30,9)\n"
    "30 TEXT:VTAB 3:ROW=PEEK(37):POKE 35,4:PRINT FIRST;SECOND;THIRD;ROW\n"
    "40 PRINT 2^10;(-3)^3;7^0;2^-1;ASC(\"A\");PDL(1)/8:PR#0:IN#0\n"
    "50 GOSUB 90\n"
    "60 TRACE:DSP FIRST\n"
    "70 FIRST=9:NOTRACE:NODSP FIRST:FIRST=8\n"
    "80 END\n"
    "90 POP:GOTO 60\n"
    "100 LIST 10,20:LIST\n";

static const wf_exchange APPLE2_COMMANDS[] = {
    {"RUN\n", "121252 1024-2710193 16 #70 FIRST=9 >"},
    {"HIMEM:16384\nLOMEM:4096\n", ">"},
    {"PRINT PEEK(75);PEEK(77)\n", "1664 >"},
    {"LIST 90\n", "90 POP:GOTO 60 >"},
    {"PLOT 40,0\n", "%*** RANGE ERR%>"},
    {"VTAB 25\n", "%*** RANGE ERR%>"},
    {"DEL 10,70\nRUN 90\n", "%*** BAD RETURN ERR%>"},
    {"10 PRINT 1\nDEL 80,100\nRUN\n", "1 %*** NO END ERR%>"},
};

static bool computes(wf_bench *b)
{
    int left = (int)wf_bench_below(b, 32001) - 16000;
    int right = (int)wf_bench_below(b, 1U << (1 + wf_bench_below(b, 13))) + 1;
    right = wf_bench_below(b, 3) ? right : -right;
    right = wf_bench_below(b, 8) || left == 0 ? right : left;
    int factor = 32767 / right;
    char typed[WF_SUITE_TEXT_BYTES];
    char answer[WF_SUITE_TEXT_BYTES];
    snprintf(typed, sizeof typed,
             "A=%d\nB=%d\nPRINT A+B,A-B,A/B,ABS(A) MOD ABS(B),B*%d,A<B;A<=B;A=B;A#B;A>=B;A>B\n",
             left, right, factor);
    snprintf(answer, sizeof answer, "%d %d %d %d %d %d%d%d%d%d%d >", left + right, left - right,
             left / right, (left < 0 ? -left : left) % (right < 0 ? -right : right), right * factor,
             left<right, left <= right, left == right, left != right, left >= right, left> right);
    return wf_bench_ask(b, typed, answer);
}

bool wf_suite_integer(wf_bench *b)
{
    bool apple1 = b->request->model == WF_MODEL_APPLE1;
    wf_dialect dialect = apple1 ? WF_DIALECT_APPLE1 : WF_DIALECT_INTEGER;
    wf_bench_shrink_window(b);
    if (!wf_bench_enter(b, WF_BASIC_COLD_START, ">")) {
        return false;
    }
    for (int i = 0; i < ARITHMETIC_ROUNDS; i++) {
        if (!computes(b)) {
            return false;
        }
    }
    return wf_bench_enters_program(b, dialect, EXPRESSIONS) &&
           (apple1 || wf_bench_saves_and_loads(b, dialect)) &&
           wf_bench_ask(b, "RUN\n", EXPRESSIONS_PRINT) &&
           wf_bench_enters_program(b, dialect, QUESTIONS) &&
           wf_bench_converse(b, EDITING, WF_COUNT(EDITING)) &&
           wf_bench_ask(b, apple1 ? "\004OFF\n" : "\030MAN\n", "%>") &&
           wf_bench_converse(b, ERRORS, WF_COUNT(ERRORS)) &&
           (apple1 || (wf_bench_enters_program(b, dialect, APPLE2_STATEMENTS) &&
                       wf_bench_converse(b, APPLE2_COMMANDS, WF_COUNT(APPLE2_COMMANDS))));
}

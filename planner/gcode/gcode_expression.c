/* Works values out while it reads them, by recursive descent with precedence climbing. The grammar and the
 * arithmetic are those of LinuxCNC's interpreter:
 *
 *   value      = number | "#" key | "[" expression "]" | function "[" expression "]" | ("+" | "-") value
 *   key        = "<" name ">" | value
 *   expression = value { operator value }
 *
 * A sign belongs to its value, so [-2 ** 2] is 4. Operators of one precedence apply from left to right, "**"
 * included. Angles are in degrees. */
#include "gcode_expression.h"

#include "vec.h"

/* LinuxCNC's EQ and NE take values that are nearer than this to be equal. The other comparisons are exact. */
#define EQUALITY_TOLERANCE 1e-4

enum {
    MAX_NESTING = 64,     /* of brackets, signs and "#"; it bounds the stack that a line can take */
    LAST_PARAMETER = 5601 /* as in LinuxCNC */
};

typedef struct {
    sp_gcode_text *line;
    const sp_parameters *parameters;
    int nesting;
} parser;

typedef enum {
    POWER,
    TIMES,
    DIVIDE,
    MOD,
    PLUS,
    MINUS,
    EQ,
    NE,
    GT,
    GE,
    LT,
    LE,
    AND,
    OR,
    XOR,
    OPERATOR_COUNT
} binary_operator;

/* "**" is listed before "*", which is its prefix. A higher precedence binds more tightly. */
static const struct {
    const char *text;
    int precedence;
} operators[OPERATOR_COUNT] = {
    [POWER] = {"**", 5}, [TIMES] = {"*", 4}, [DIVIDE] = {"/", 4}, [MOD] = {"MOD", 4}, [PLUS] = {"+", 3},
    [MINUS] = {"-", 3},  [EQ] = {"EQ", 2},   [NE] = {"NE", 2},    [GT] = {"GT", 2},   [GE] = {"GE", 2},
    [LT] = {"LT", 2},    [LE] = {"LE", 2},   [AND] = {"AND", 1},  [OR] = {"OR", 1},   [XOR] = {"XOR", 1}};

/* Each works out `result_scale` × apply(`argument_scale` × argument). */
static const struct {
    const char *name;
    double (*apply)(double);
    double argument_scale, result_scale;
} functions[] = {{"ABS", fabs, 1, 1},
                 {"ACOS", acos, 1, 1 / SP_DEGREE},
                 {"ASIN", asin, 1, 1 / SP_DEGREE},
                 {"COS", cos, SP_DEGREE, 1},
                 {"EXP", exp, 1, 1},
                 {"FIX", floor, 1, 1},
                 {"FUP", ceil, 1, 1},
                 {"LN", log, 1, 1},
                 {"ROUND", round, 1, 1},
                 {"SIN", sin, SP_DEGREE, 1},
                 {"SQRT", sqrt, 1, 1},
                 {"TAN", tan, SP_DEGREE, 1}};

/* The remainder is never negative, whatever the signs. */
static double modulo(double left, double right) {
    const double remainder = fmod(left, right);
    return remainder < 0 ? remainder + fabs(right) : remainder;
}

static double apply_operator(binary_operator which, double left, double right) {
    switch (which) {
    case POWER:
        return pow(left, right);
    case TIMES:
        return left * right;
    case DIVIDE:
        return right == 0 ? SP_NONE : left / right;
    case MOD:
        return modulo(left, right);
    case PLUS:
        return left + right;
    case MINUS:
        return left - right;
    case EQ:
        return fabs(left - right) < EQUALITY_TOLERANCE;
    case NE:
        return fabs(left - right) >= EQUALITY_TOLERANCE;
    case GT:
        return left > right;
    case GE:
        return left >= right;
    case LT:
        return left < right;
    case LE:
        return left <= right;
    case AND:
        return left != 0 && right != 0;
    case OR:
        return left != 0 || right != 0;
    default:
        return (left != 0) != (right != 0);
    }
}

static bool parse_value(parser *state, double *value);

/* Takes the next operator if its precedence is at least `lowest`. Else it returns OPERATOR_COUNT. */
static binary_operator take_operator(sp_gcode_text *line, int lowest) {
    const int next = sp_gcode_peek(line);
    for (binary_operator which = 0; which < OPERATOR_COUNT; which++) {
        sp_gcode_text ahead = *line;
        if (operators[which].text[0] != next || !sp_gcode_keyword(&ahead, operators[which].text))
            continue;
        if (operators[which].precedence < lowest)
            return OPERATOR_COUNT;
        *line = ahead;
        return which;
    }
    return OPERATOR_COUNT;
}

/* Reads as far as the operators have a precedence of at least `lowest`. */
static bool parse_expression(parser *state, int lowest, double *value) {
    if (!parse_value(state, value))
        return false;
    for (;;) {
        const binary_operator which = take_operator(state->line, lowest);
        if (which == OPERATOR_COUNT)
            return true;
        /* The right side takes only operators that bind more tightly, so equal ones apply from the left. */
        const double left = *value;
        double right = 0;
        if (!parse_expression(state, operators[which].precedence + 1, &right))
            return false;
        *value = apply_operator(which, left, right);
        if (!isfinite(*value))
            return sp_gcode_refuse(state->line->error, "[%g %s %g] has no value", left, operators[which].text,
                                   right);
    }
}

static bool expect(sp_gcode_text *line, char c) {
    if (sp_gcode_take(line, c))
        return true;
    return sp_gcode_refuse(line->error, "an expression lacks a \"%c\"", c);
}

static bool parse_brackets(parser *state, double *value) {
    return expect(state->line, '[') && parse_expression(state, 0, value) && expect(state->line, ']');
}

static bool parse_key(parser *state, sp_parameter_key *key) {
    key->name[0] = '\0';
    key->number = 0;
    if (sp_gcode_take(state->line, '<'))
        return sp_gcode_name(state->line, key->name);
    double value = 0;
    double number = 0;
    if (!parse_value(state, &value))
        return false;
    if (!sp_round_whole(value, &number) || number < 1 || number > LAST_PARAMETER)
        return sp_gcode_refuse(state->line->error, "there is no parameter #%g", value);
    key->number = (int)number;
    return true;
}

static bool parse_parameter(parser *state, double *value) {
    sp_parameter_key key;
    if (!parse_key(state, &key))
        return false;
    *value = sp_parameter_value(state->parameters, &key);
    if (sp_given(*value))
        return true;
    if (key.name[0])
        return sp_gcode_refuse(state->line->error, "#<%s> is not set", key.name);
    return sp_gcode_refuse(state->line->error, "reading the system parameter #%d is not supported",
                           key.number);
}

/* EXISTS[#<name>] is 1 if the name is set. Every numbered parameter exists. */
static bool parse_exists(parser *state, double *value) {
    sp_parameter_key key;
    if (!expect(state->line, '[') || !expect(state->line, '#') || !parse_key(state, &key))
        return false;
    *value = !key.name[0] || sp_given(sp_parameter_value(state->parameters, &key));
    return expect(state->line, ']');
}

/* ATAN[y]/[x] is the direction of the point (x, y). */
static bool parse_atan(parser *state, double *value) {
    double y = 0;
    double x = 0;
    if (!parse_brackets(state, &y) || !expect(state->line, '/') || !parse_brackets(state, &x))
        return false;
    *value = atan2(y, x) / SP_DEGREE;
    return true;
}

static bool parse_function(parser *state, double *value) {
    if (sp_gcode_keyword(state->line, "EXISTS"))
        return parse_exists(state, value);
    if (sp_gcode_keyword(state->line, "ATAN"))
        return parse_atan(state, value);
    for (size_t i = 0; i < SP_COUNT_OF(functions); i++) {
        double argument = 0;
        if (!sp_gcode_keyword(state->line, functions[i].name))
            continue;
        if (!parse_brackets(state, &argument))
            return false;
        *value = functions[i].result_scale * functions[i].apply(functions[i].argument_scale * argument);
        if (!isfinite(*value))
            return sp_gcode_refuse(state->line->error, "%s[%g] has no value", functions[i].name, argument);
        return true;
    }
    return sp_gcode_refuse(state->line->error,
                           "a number, a parameter, a bracket or a known function is missing");
}

static bool parse_nested_value(parser *state, double *value) {
    if (sp_gcode_take(state->line, '-')) {
        if (!parse_value(state, value))
            return false;
        *value = -*value;
        return true;
    }
    if (sp_gcode_take(state->line, '+'))
        return parse_value(state, value);
    if (sp_gcode_take(state->line, '#'))
        return parse_parameter(state, value);
    if (sp_gcode_peek(state->line) == '[')
        return parse_brackets(state, value);
    return parse_function(state, value);
}

static bool parse_value(parser *state, double *value) {
    if (sp_starts_number(sp_gcode_peek(state->line)))
        return sp_gcode_number(state->line, value);
    if (state->nesting == MAX_NESTING)
        return sp_gcode_refuse(state->line->error, "an expression nests more than %d deep", MAX_NESTING);
    state->nesting++;
    const bool ok = parse_nested_value(state, value);
    state->nesting--;
    return ok;
}

bool sp_gcode_value(sp_gcode_text *line, const sp_parameters *parameters, double *value) {
    return parse_value(&(parser){.line = line, .parameters = parameters}, value);
}

bool sp_gcode_parameter_key(sp_gcode_text *line, const sp_parameters *parameters, sp_parameter_key *key) {
    return parse_key(&(parser){.line = line, .parameters = parameters}, key);
}

/* A command's help, from its flags and option groups. The man page and the bash completion
 * read this layout: headings end in a colon, and rows start with two spaces. */
#include <string.h>

#include "cli/command.h"

#define WIDTH 80
#define TERM_WIDTH 28

/* Prints words from the given column on, up to the end of the text's line. */
static void print_wrapped(const char *text, int column, int indent) {
    for (bool first = true; *text && *text != '\n'; first = false) {
        int length = (int)strcspn(text, " \n");
        if (!first && column + 1 + length > WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        else if (!first)
            column += printf(" ");
        column += printf("%.*s", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

void print_help_row(const char *term, const char *text) {
    int column = printf("  %s", term);
    if (column + 2 > TERM_WIDTH) {
        putchar('\n');
        column = 0;
    }
    printf("%*s", TERM_WIDTH - column, "");
    print_wrapped(text, TERM_WIDTH, TERM_WIDTH);
}

static void print_flag(Flag flag, const char *initial) {
    char term[256], text[1024], letter[] = {'-', flag.letter, ',', ' ', '\0'};
    snprintf(term, sizeof term, "%s--%s%s%s", flag.letter ? letter : "", flag.name,
             flag.argument ? " " : "", flag.argument ? flag.argument : "");
    snprintf(text, sizeof text, initial ? "%s (default: %s)" : "%s", flag.help, initial);
    print_help_row(term, text);
}

static bool in_earlier_group(const Arguments *arguments, int group, const char *name) {
    for (int earlier = 0; earlier < group; earlier++)
        if (gp2p_options_find(arguments->options[earlier], name) >= 0 &&
            group_offers(arguments->command, earlier, name))
            return true;
    return false;
}

static void print_group(const Arguments *arguments, int group) {
    const gp2p_options *options = arguments->options[group];
    printf("\n%s:\n", arguments->command->groups[group].title);
    for (int i = 0; i < gp2p_options_count(options); i++) {
        Flag flag = {gp2p_options_name(options, i), gp2p_options_argument(options, i),
                     gp2p_options_help(options, i), 0};
        if (group_offers(arguments->command, group, flag.name) &&
            !in_earlier_group(arguments, group, flag.name))
            print_flag(flag, gp2p_options_default(options, i));
    }
}

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

void print_command_help(const Arguments *arguments) {
    const Command *command = arguments->command;
    printf("Usage: gp2p %s %s [OPTION]...\n", command->name, command->usage);
    for (const char *line = command->description; line && *line; line = next_line(line)) {
        putchar('\n');
        print_wrapped(line, 0, 0);
    }
    puts("\nExamples:");
    for (const char *line = command->examples; line && *line; line = next_line(line))
        printf("  %.*s\n", (int)strcspn(line, "\n"), line);
    puts("\nOptions:");
    for (const Flag *flag = command->flags; flag && flag->name; flag++)
        print_flag(*flag, NULL);
    print_help_row("-h, --help", "print this help");
    for (int group = 0; group < MOST_GROUPS && arguments->options[group]; group++)
        print_group(arguments, group);
    if (!command->choices.title)
        return;
    printf("\n%s:\n", command->choices.title);
    for (int i = 0; i < command->choices.count(); i++)
        print_help_row(command->choices.name(i), command->choices.summary(i));
}

/* The drawing layer and the widgets, without a terminal. */
#include <locale.h>
#include <stdio.h>

#include "tests/support/picture.h"
#include "tests/support/scratch.h"
#include "tests/support/testing.h"
#include "ui/tui/request.h"
#include "ui/tui/widget/menu.h"
#include "ui/tui/widget/pager.h"
#include "ui/tui/widget/prompt.h"

static Canvas canvas;

static const char *written(int width, const char *text) {
    Pen pen = area_pen(canvas_reset(&canvas, width, 1), 0);
    pen_write(&pen, STYLE_PLAIN, text);
    return picture_of(&canvas);
}

static const char *wrapped(int width, int height, const char *text) {
    Area area = canvas_reset(&canvas, width, height);
    area_paragraph(&area, STYLE_PLAIN, text);
    return picture_of(&canvas);
}

static void text_is_cut_by_columns(void **state) {
    (void)state;
    assert_string_equal(written(4, "abcd"), "abcd");
    assert_string_equal(written(4, "abcde"), "abc…");
    assert_string_equal(written(4, "自旋"), "自旋");
    assert_string_equal(written(4, "自旋锁"), "自… ");
    assert_string_equal(written(3, "e\u0301ab"), "e\u0301ab");
}

static void half_of_a_wide_character_is_never_left(void **state) {
    (void)state;
    const Area area = canvas_reset(&canvas, 4, 1);
    Pen first = area_pen(area, 0), second = first;
    pen_write(&first, STYLE_PLAIN, "自旋");
    pen_skip(&second, 1);
    pen_write(&second, STYLE_PLAIN, "ab");
    assert_string_equal(picture_of(&canvas), " ab ");
}

static void control_characters_never_reach_a_cell(void **state) {
    (void)state;
    assert_string_equal(written(6, "a\033[2Jb"), "a\ufffd[2Jb");
    assert_string_equal(written(3, "\xc2\x9b\xff\a"), "\ufffd\ufffd\ufffd");
    assert_string_equal(written(2, "a\u200fb"), "ab");
}

static void other_locales_get_ascii(void **state) {
    (void)state;
    setlocale(LC_CTYPE, "C");
    assert_string_equal(written(8, "╭─▶●│自\033é"), "+->*|???");
    setlocale(LC_CTYPE, "C.UTF-8");
}

static void paragraphs_wrap(void **state) {
    (void)state;
    assert_string_equal(wrapped(7, 3, "one two three\nfour"), "one two\nthree  \nfour   ");
    assert_string_equal(wrapped(3, 2, "abcdef"), "abc\ndef");
    assert_string_equal(wrapped(5, 2, "自旋锁"), "自旋 \n锁   ");
    assert_string_equal(wrapped(5, 1, "one two"), "one… ");
    assert_string_equal(wrapped(4, 2, "a+b\n  ^"), "a+b \n  ^ ");
}

static MenuResult press_in_menu(Menu *menu, int code) {
    return menu_key(menu, (Key){.code = code});
}

static void a_menu_narrows_and_scrolls(void **state) {
    (void)state;
    Menu menu = {0};
    menu_start(&menu, "Locks", true);
    static const char *const labels[] = {"mcs", "spin", "ticket-fair", "ticket"};
    for (size_t index = 0; index < COUNT_OF(labels); index++)
        menu_add(&menu, (MenuItem){.label = labels[index]});
    press_in_menu(&menu, PRESS_END);
    menu_draw(&menu, canvas_reset(&canvas, 40, 4));
    assert_contains(picture_of(&canvas), "▶ ticket ");
    assert_lacks(picture_of(&canvas), "spin");

    press_in_menu(&menu, 'z');
    assert_int_equal(press_in_menu(&menu, PRESS_ENTER), MENU_OPEN);
    assert_int_equal(press_in_menu(&menu, PRESS_ESCAPE), MENU_OPEN);
    for (const char *letter = "ticket"; *letter; letter++)
        press_in_menu(&menu, *letter);
    assert_int_equal(press_in_menu(&menu, PRESS_ENTER), MENU_CHOSEN);
    assert_int_equal(menu.selected, 3);
    menu_free(&menu);
}

static void a_page_scrolls_and_then_closes(void **state) {
    (void)state;
    Pager pager = {0};
    pager_start(&pager, "Title");
    pager_add(&pager, STYLE_PLAIN, "one\ntwo\nthree");
    pager_draw(&pager, canvas_reset(&canvas, 40, 4));
    assert_lacks(picture_of(&canvas), "three");
    assert_true(pager_key(&pager, (Key){.code = ' '}));
    pager_draw(&pager, canvas_reset(&canvas, 40, 4));
    assert_contains(picture_of(&canvas), "three");
    assert_false(pager_key(&pager, (Key){.code = ' '}));
    pager_free(&pager);
}

static void the_prompt_edits_by_characters(void **state) {
    (void)state;
    Prompt prompt = {0};
    prompt_start(&prompt, ":", "say a");
    static const int codes[] = {0x9501,          'b',         PRESS_LEFT, PRESS_LEFT,
                                PRESS_BACKSPACE, PRESS_RIGHT, '!',        PRESS_HOME,
                                PRESS_DELETE,    'S',         PRESS_ENTER};
    for (size_t index = 0; index < COUNT_OF(codes); index++)
        prompt_key(&prompt, (Key){.code = codes[index]}, NULL);
    assert_string_equal(text_string(&prompt.before), "Say 锁!b");
    prompt_free(&prompt);
}

static void every_request_has_keys_of_its_own_and_help(void **state) {
    (void)state;
    for (Request request = REQUEST_NONE + 1; request < REQUEST_COUNT; request++) {
        const RequestSpec *spec = &request_table[request];
        assert_true(spec->label && spec->help && spec->keys[0]);
        for (size_t index = 0; index < REQUEST_KEYS && spec->keys[index]; index++)
            assert_int_equal(request_of_key((Key){.code = spec->keys[index]}, false), request);
    }
}

static void the_manual_lists_every_key(void **state) {
    (void)state;
    char *manual = read_whole_file("docs/view.md", NULL);
    for (Request request = REQUEST_NONE + 1; request < REQUEST_COUNT; request++) {
        char cell[64];
        snprintf(cell, sizeof cell, "| `%s` |", request_table[request].label);
        assert_contains(manual, cell);
    }
    free(manual);
}

int main(void) {
    setlocale(LC_CTYPE, "C.UTF-8");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_is_cut_by_columns),
        cmocka_unit_test(half_of_a_wide_character_is_never_left),
        cmocka_unit_test(control_characters_never_reach_a_cell),
        cmocka_unit_test(other_locales_get_ascii),
        cmocka_unit_test(paragraphs_wrap),
        cmocka_unit_test(a_menu_narrows_and_scrolls),
        cmocka_unit_test(a_page_scrolls_and_then_closes),
        cmocka_unit_test(the_prompt_edits_by_characters),
        cmocka_unit_test(every_request_has_keys_of_its_own_and_help),
        cmocka_unit_test(the_manual_lists_every_key),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    canvas_free(&canvas);
    return failures;
}

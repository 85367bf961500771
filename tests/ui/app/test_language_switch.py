def test_the_menu_bar_keeps_only_the_new_languages_controls(user):
    user.window.set_language("sl")
    user.settle()
    menus = user.window.menus
    assert menus.cornerWidget().isAncestorOf(menus.lengths)
    assert menus.decimals.itemText(0) == "Decimalke"

use insta::assert_snapshot;

use super::harness::Harness;

const LIST: &str = "# Readings are kept\nCONFIG_DATA_LOGGER=on\n\nCONFIG_TLS=on # Uploads are private\nCONFIG_NET=y\n\
                    optional CONFIG_DEBUG=y\nCONFIG_BUZZER=y\n";

fn on_checklist() -> Harness {
    let mut app = Harness::demo("NET=y");
    std::fs::write(app.path("field.config"), LIST).unwrap();
    app.keys("EG<enter>field.config<enter>");
    app
}

#[test]
fn a_checklist_meets_one_entry_or_all() {
    let mut app = on_checklist();
    assert_snapshot!("checklist", app.screen());
    app.keys("jjj").is_on("TLS").keys(" <enter>").has("TLS=m DATA_LOGGER=n").shows("2 of 3 met");
    app.keys("f<enter>").shows("3 of 3 met").has("DEBUG=n");
    app.keys("u").shows("2 of 3 met");
}

#[test]
fn a_remembered_list_is_named_by_what_breaks_it() {
    let mut app = on_checklist();
    app.keys("j<enter>").shows("Forget this list");
    assert!(app.stored(".config.tconf").contains("\"./field.config\""));
    assert_snapshot!("lists", app.keys("<esc>").screen());
    app.keys("<esc>").go_to("NET").shows("breaks").shows("field.config");
    app.keys("w").shows("The list field.config needs NET=y").keys("<esc>n").shows("field.config");
    app.keys("s").shows("field.config");
}

#[test]
fn search_offers_a_list_by_its_name() {
    let mut app = on_checklist();
    app.keys("j<enter><esc><esc>/field").shows(">     All that field.config").keys("<enter>").shows("1 of 3 met");
}

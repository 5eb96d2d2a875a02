//! What an option builds: its module, source files and devices. Nothing, until the driver index has been loaded.

use crate::app::App;
use crate::app::settings::theme::Part;
use crate::app::views::prose::Paragraph;
use crate::drivers::index::Facts;
use crate::kconfig::model::NodeId;
use crate::kconfig::text::{counted, listed};

fn facts(app: &App, node: NodeId) -> Option<Facts> {
    let (index, model) = (app.indexing().ready()?, app.model());
    Some(index.facts(model, model[node].symbol().filter(|&it| model.is_option(it))?)).filter(|it| !it.files.is_empty())
}

/// The folder that holds all the files, with its last slash.
fn common_folder(files: &[String]) -> &str {
    let mut folders = files[0].rmatch_indices('/').map(|(at, _)| &files[0][..=at]);
    folders.find(|folder| files.iter().all(|file| file.starts_with(folder))).unwrap_or_default()
}

/// `igb.ko from 10 files in drivers/net/igb/, for PCI 8086:1533 and 34 more`.
pub fn in_brief(app: &App, node: NodeId) -> Option<Paragraph> {
    let Facts { modules, part_of, files, devices } = facts(app, node)?;
    let lead = match &modules[..] {
        [] if part_of.is_empty() => "Builds".to_owned(),
        [] => format!("Part of {}:", listed(part_of.iter().map(|module| format!("{module}.ko")), 1)),
        [module] => format!("{module}.ko from"),
        _ => format!("{} from", counted(modules.len(), "module")),
    };
    let source = match (&files[..], common_folder(&files)) {
        ([file], _) => file.clone(),
        (_, "") => counted(files.len(), "file"),
        (_, folder) => format!("{} in {folder}", counted(files.len(), "file")),
    };
    let devices = if devices.is_empty() { String::new() } else { format!(", for {}", listed(devices.iter(), 1)) };
    Some(Paragraph::styled(format!("{lead} {source}{devices}"), Part::Faint))
}

/// A line for each kind of fact, naming at most `most`.
pub fn in_full(app: &App, node: NodeId, most: usize) -> Vec<Paragraph> {
    let Some(Facts { modules, part_of, files, devices }) = facts(app, node) else { return Vec::new() };
    let folder = if files.len() > 1 { common_folder(&files) } else { "" };
    let names = listed(files.iter().map(|file| &file[folder.len()..]), most);
    let lines = [
        (if modules.len() > 1 { "Modules" } else { "Module" }, listed(modules.iter(), most)),
        ("Part of", listed(part_of.iter(), most)),
        ("Source", if folder.is_empty() { names } else { format!("{folder}: {names}") }),
        ("Devices", listed(devices.iter(), most)),
    ];
    let filled = lines.into_iter().filter(|(_, text)| !text.is_empty());
    filled.map(|(label, text)| Paragraph::labelled(format!("{label:<12}"), text)).collect()
}

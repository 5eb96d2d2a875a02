//! Reading the tree while the screen shows how that is going.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::events::{self, Event};
use super::files;
use super::screen::Screen;
use crate::app::Msg;
use crate::app::document::Document;
use crate::app::key::Key;
use crate::app::settings::Settings;
use crate::project::{Answers, Error, Project, Tree, Watch};
use crate::ui;

/// No probe outlives it.
pub struct Loading(Arc<Watch>);

impl Drop for Loading {
    fn drop(&mut self) {
        self.0.stop();
    }
}

impl Loading {
    pub fn begin(project: &Project, preloaded: Option<Tree>, sender: &Sender<Event>) -> Result<Self, Error> {
        let watch = Arc::new(Watch::default());
        let (project, sender, loading) = (project.clone(), sender.clone(), Self(Arc::clone(&watch)));
        let load = move || {
            let is_demo = preloaded.is_some();
            let tree = preloaded.map_or_else(|| project.load(Answers::Cached, &watch), Ok)?;
            let mut file = files::starting(&project, &tree)?;
            file.is_optional = is_demo;
            let name = file.defaults.as_ref().map_or(file.name.clone(), |(name, _)| name.clone());
            let document = Document::open(tree.model.clone(), file)
                .map_err(|error| Error::Other(format!("cannot use {name}: {error}")))?;
            Ok((tree, document))
        };
        events::spawn(move || _ = sender.send(Event::Loaded(Box::new(load())))).map(|()| loading)
    }

    /// Also returns what was typed meanwhile.
    pub fn wait(
        self,
        events: &Receiver<Event>,
        screen: &mut Screen,
        settings: &Settings,
    ) -> Result<(Tree, Document, Vec<Msg>), Error> {
        /// A start from the cache is over sooner, and a screen shown for less would only flicker.
        const NOTICEABLE: Duration = Duration::from_millis(200);
        let (started, mut typed_ahead, mut pause) = (Instant::now(), Vec::new(), Duration::from_millis(5));
        loop {
            let redrawn = match events.recv_timeout(pause) {
                Ok(Event::Loaded(loaded)) => return loaded.map(|(tree, document)| (tree, document, typed_ahead)),
                Ok(Event::Message(Msg::Key(Key::Ctrl('c'))) | Event::Ended) | Err(RecvTimeoutError::Disconnected) => {
                    break;
                }
                Ok(Event::Message(Msg::Key(Key::Esc))) if typed_ahead.is_empty() => break,
                Ok(Event::Message(Msg::Key(Key::Ctrl('z')))) => screen.suspend(),
                Ok(Event::Message(Msg::Resize(width, height))) => screen.resize((width, height)),
                Ok(Event::Resumed) => screen.take(),
                Ok(Event::Message(message)) => {
                    typed_ahead.push(message);
                    Ok(())
                }
                Ok(Event::Rechecked(_)) | Err(RecvTimeoutError::Timeout) => Ok(()),
            };
            pause = (2 * pause).min(Duration::from_millis(100));
            let progress = self.0.progress();
            if progress.oldest.is_some() || progress.expected > 0 || started.elapsed() > NOTICEABLE {
                let slow = progress.oldest.as_ref().filter(|(_, age)| progress.expected == 0 || *age > 2 * NOTICEABLE);
                let command = slow.map(|(command, _)| command.as_str());
                let drawn = screen
                    .draw(|frame| ui::loading(&settings.theme, progress.finished, progress.expected, command, frame));
                if redrawn.and(drawn).is_err() {
                    break;
                }
            }
        }
        Err(Error::Interrupted)
    }
}

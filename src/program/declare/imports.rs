//! What each file imports. A class that is imported but nowhere to be found becomes opaque.

use super::Declarer;
use super::classes::dotted;
use crate::program::hierarchy::Imports;
use crate::program::{ClassId, Origin};
use crate::syntax::tree::{Import, Name, Unit};

impl Declarer<'_, '_> {
    pub(super) fn enter_imports(&mut self, unit: &Unit) {
        let mut imports = Imports::default();
        for import in &unit.imports {
            self.enter_import(import, &mut imports);
        }
        imports.packages.push("java.lang".to_owned());
        self.program.names.imports.insert(unit.file, imports);
    }

    fn enter_import(&mut self, import: &Import, imports: &mut Imports) {
        let Some((last, before)) = import.path.split_last() else { return };
        match (import.is_static, import.on_demand) {
            (false, false) => drop(imports.single.insert(last.text.clone(), self.imported_class(&import.path))),
            (true, false) => {
                let class = self.imported_class(before);
                imports
                    .single
                    .extend(self.program.nested_class(class, &last.text).map(|nested| (last.text.clone(), nested)));
                imports.members.push((class, Some(last.text.clone())));
            }
            (true, true) => {
                let class = self.imported_class(&import.path);
                imports.outers.push(class);
                imports.members.push((class, None));
            }
            (false, true) => match self.program.qualified_class(&import.path) {
                Some(outer) => imports.outers.push(outer),
                None => {
                    let package = dotted(&import.path);
                    let mut own = self.program.classes.values().filter(|class| class.origin == Origin::User);
                    imports.has_opaque_package |= !own.any(|class| class.package == package);
                    imports.packages.push(package);
                }
            },
        }
    }

    fn imported_class(&mut self, path: &[Name]) -> ClassId {
        let Some(last) = path.last() else { return self.program.known.opaque };
        self.program.qualified_class(path).unwrap_or_else(|| {
            let class = self.enter_opaque_class(&last.text, last.span);
            self.program.names.qualified.insert(dotted(path), class);
            self.findings.opaque(&last.text, last.span);
            class
        })
    }
}

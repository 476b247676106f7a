//! Whether a run traced its waves to the coast.

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::text::{Text, TextBuf, text};

#[derive(Debug, Clone, Copy)]
pub(crate) struct NearshoreStatus {
    /// Why the step is off, if it is.
    pub(crate) reason: Option<Text>,
}

impl NearshoreStatus {
    pub(crate) fn is_on(self) -> bool {
        self.reason.is_none()
    }

    /// What the report says above its maps of the waves.
    pub(super) fn sentence(self) -> TextBuf {
        match self.reason {
            None => text!(
                "Waves were traced to each cell, with shelter, refraction, shoaling, friction and \
                 breaking. The offshore power is the wave input's own, before that step.",
                "El oleaje se propagó hasta cada celda, con abrigo, refracción, asomeramiento, \
                 fricción y rotura. La potencia mar adentro es la del insumo, antes de ese paso.",
            ),
            Some(reason) => text!(
                "Waves were not traced to the coast, because {reason}.",
                "El oleaje no se propagó hasta la costa, porque {reason}.",
                reason,
            ),
        }
    }
}

impl Serialize for NearshoreStatus {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("NearshoreStatus", 2)?;
        fields.serialize_field("on", &self.is_on())?;
        fields.serialize_field("reason", &self.reason.map(|reason| reason.english()))?;
        fields.end()
    }
}

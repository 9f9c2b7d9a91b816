//! The two flavours differ only in whether what they box must be thread-safe.

use std::{any::Any, sync::Arc};

use crate::{
    Fault, Port,
    answerer::{Answerer, LocalAnswerer, SharedAnswerer},
    instance_host::InstanceHost,
    receiver::Receiver,
};

/// The flavour that takes anything and stays on its thread.
#[derive(Debug)]
pub enum Local {}

/// The flavour that can move between threads, and takes only what can.
#[derive(Debug)]
pub enum Shared {}

/// The trait objects of a flavour.
pub trait Flavour: 'static {
    type Kept: ?Sized;
    type Answerer: Answerer;
    type Receiver: ?Sized + Receiver;
    type Instances: ?Sized + InstanceHost<Self::Answerer>;
    type Port: ?Sized + Port;
    type OnFault: ?Sized + Fn(&Fault);
    type Deliver: ?Sized + Fn(&str) -> Result<(), Fault>;
}

/// A flavour that can own a `T`.
pub trait Holds<T>: Flavour {
    fn keep(value: T) -> Box<Self::Kept>;
    fn receiver(value: T) -> Box<Self::Receiver>
    where
        T: Receiver;
    fn instances(value: T) -> Box<Self::Instances>
    where
        T: InstanceHost<Self::Answerer>;
    fn port(value: T) -> Box<Self::Port>
    where
        T: Port;
}

/// A flavour that can share a `T` between its handles.
pub trait Shares<T>: Flavour {
    fn on_fault(value: T) -> Arc<Self::OnFault>
    where
        T: Fn(&Fault);
    fn deliver(value: T) -> Arc<Self::Deliver>
    where
        T: Fn(&str) -> Result<(), Fault>;
}

macro_rules! flavour {
    ($name:ident, $answerer:ident, owned: [$($owned:ident)*], shared: [$($shared:ident)*]) => {
        impl Flavour for $name {
            type Kept = dyn Any $(+ $owned)*;
            type Answerer = $answerer;
            type Receiver = dyn Receiver $(+ $owned)*;
            type Instances = dyn InstanceHost<$answerer> $(+ $owned)*;
            type Port = dyn Port $(+ $owned)*;
            type OnFault = dyn Fn(&Fault) $(+ $shared)*;
            type Deliver = dyn Fn(&str) -> Result<(), Fault> $(+ $shared)*;
        }

        impl<T: 'static $(+ $owned)*> Holds<T> for $name {
            fn keep(value: T) -> Box<Self::Kept> {
                Box::new(value)
            }
            fn receiver(value: T) -> Box<Self::Receiver> where T: Receiver {
                Box::new(value)
            }
            fn instances(value: T) -> Box<Self::Instances> where T: InstanceHost<$answerer> {
                Box::new(value)
            }
            fn port(value: T) -> Box<Self::Port> where T: Port {
                Box::new(value)
            }
        }

        impl<T: 'static $(+ $shared)*> Shares<T> for $name {
            fn on_fault(value: T) -> Arc<Self::OnFault> where T: Fn(&Fault) {
                Arc::new(value)
            }
            fn deliver(value: T) -> Arc<Self::Deliver> where T: Fn(&str) -> Result<(), Fault> {
                Arc::new(value)
            }
        }
    };
}

flavour!(Local, LocalAnswerer, owned: [], shared: []);
flavour!(Shared, SharedAnswerer, owned: [Send], shared: [Send Sync]);

/// Hands a fault to the application's handler, if it has one.
pub(crate) fn report<F: Flavour>(handler: Option<&F::OnFault>, fault: &Fault) {
    let is_logged = crate::logging::fault(fault);
    match handler {
        Some(handler) => handler(fault),
        None if is_logged => {}
        None => fault.print(),
    }
}

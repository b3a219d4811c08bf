(** * Sums of rationals, and the weights of cuts *)

From Coq Require Export Lqa.
From Repcut Require Export Base.Components.
Local Open Scope Q_scope.

Definition count (n : nat) : Q := inject_Z (Z.of_nat n).

Lemma count_succ n : count (S n) == count n + 1.
Proof. unfold count. now rewrite Nat2Z.inj_succ, <- Z.add_1_r, inject_Z_plus. Qed.

(** Sums split, compare and add term by term. *)
Lemma sum_cons {A} (f : A -> Q) x items : sum f (x :: items) = f x + sum f items.
Proof. reflexivity. Qed.

Lemma sum_app {A} (f : A -> Q) first second : sum f (first ++ second) == sum f first + sum f second.
Proof. induction first; cbn [app]; rewrite ?sum_cons; [cbn|]; lra. Qed.

Lemma sum_le {A} (f g : A -> Q) items : (forall x, In x items -> f x <= g x) -> sum f items <= sum g items.
Proof.
  induction items; intros H; [cbn; lra|]. rewrite !sum_cons.
  apply Qplus_le_compat; auto with datatypes.
Qed.

Lemma sum_ext {A} (f g : A -> Q) items : (forall x, In x items -> f x == g x) -> sum f items == sum g items.
Proof. intros H. apply Qle_antisym; apply sum_le; intros x Hx%H; lra. Qed.

Lemma sum_plus {A} (f g : A -> Q) items : sum (fun x => f x + g x) items == sum f items + sum g items.
Proof. induction items; rewrite ?sum_cons; [cbn|]; lra. Qed.

Lemma sum_constant {A} c (items : list A) : sum (fun _ => c) items == count (length items) * c.
Proof.
  induction items; cbn [length]; [cbn; unfold count; cbn; ring|].
  rewrite sum_cons, count_succ. lra.
Qed.

Lemma sum_zero {A} (items : list A) : sum (fun _ => 0) items == 0.
Proof. rewrite sum_constant. lra. Qed.

(** A double sum can be taken by rows or by columns. *)
Lemma sum_swap {A B} (f : A -> B -> Q) rows columns :
  sum (fun a => sum (f a) columns) rows == sum (fun b => sum (fun a => f a b) rows) columns.
Proof.
  induction rows as [|a rows IH]; [symmetry; apply sum_zero|].
  rewrite sum_cons, IH. symmetry. apply (sum_plus (f a)).
Qed.

(** Among items with distinct keys, at most one has a given key. *)
Lemma sum_one_key {A} (key : A -> nat) k c items : 0 <= c -> NoDup (map key items) ->
  sum (fun x => if k =? key x then c else 0) items <= c.
Proof.
  intros Hc. induction items as [|x items IH]; [easy|].
  intros [Hnew Hrest]%NoDup_cons_iff.
  rewrite sum_cons.
  destruct (Nat.eqb_spec k (key x)) as [->|]; [|apply IH in Hrest; lra].
  rewrite (sum_ext _ (fun _ => 0)), sum_zero; [lra|]. intros y Hy.
  destruct (Nat.eqb_spec (key x) (key y)) as [E|]; [|easy]. destruct Hnew. rewrite E.
  now apply in_map.
Qed.

(** A list that is not empty has a largest item. *)
Lemma has_heaviest {A} (f : A -> Q) items : items <> [] ->
  exists top, In top items /\ forall x, In x items -> f x <= f top.
Proof.
  induction items as [|a [|b items] IH]; [easy| |]; intros _.
  - exists a. split; [now left|]. intros x [<-|[]]. lra.
  - destruct IH as (top & Hin & Htop); [easy|]. destruct (Qlt_le_dec (f top) (f a)).
    + exists a. split; [now left|]. intros x [<-|Hx%Htop]; lra.
    + exists top. split; [now right|]. intros x [<-|Hx%Htop]; lra.
Qed.

(** Cutting more weighs more, as no weight is negative. *)
Lemma weight_mono G (C D : cut) :
  nonnegative G -> (forall e, In e G -> C e = true -> D e = true) -> weight G C <= weight G D.
Proof.
  intros HG H. apply sum_le. intros e He. specialize (HG e He). specialize (H e He).
  destruct (C e); [rewrite H by easy|destruct (D e)]; lra.
Qed.

Definition union {A} (cuts : A -> cut) (items : list A) : cut := fun e => existsb (fun x => cuts x e) items.

(** An edge of the union is paid for by one of the cuts at least. *)
Lemma weight_union {A} G (cuts : A -> cut) items :
  nonnegative G -> weight G (union cuts items) <= sum (fun x => weight G (cuts x)) items.
Proof.
  intros HG.
  induction items as [|x items IH]; [unfold weight; cbn [union existsb]; now rewrite sum_zero|].
  rewrite sum_cons.
  enough (weight G (union cuts (x :: items)) <= weight G (cuts x) + weight G (union cuts items)) by lra.
  unfold weight. rewrite <- sum_plus. apply sum_le. intros e He%HG. unfold union. cbn.
  destruct (cuts x e), (existsb _ items); cbn; lra.
Qed.

(** A union separates whatever one of its cuts does. *)
Lemma union_separates {A} G (cuts : A -> cut) items x u v :
  In x items -> ~ connected G (cuts x) u v -> ~ connected G (union cuts items) u v.
Proof.
  intros Hx Hapart H. apply Hapart. revert H. apply connected_mono. intros e He Hkept.
  split; [easy|].
  rewrite <- not_true_iff_false in *. intros Hcut. apply Hkept, existsb_exists. eauto.
Qed.

(** The edges that leave part k. *)
Definition boundary (part : node -> nat) (k : nat) : cut :=
  fun e => xorb (part (end1 e) =? k) (part (end2 e) =? k).

(** No kept edge leaves the part of u, so no path does. *)
Lemma boundary_separates G part u v : part u <> part v -> ~ connected G (boundary part (part u)) u v.
Proof.
  intros Hapart H. apply (connected_same _ _ (fun x => part x =? part u)) in H.
  - rewrite Nat.eqb_refl in H. symmetry in H. now apply Nat.eqb_eq in H; auto.
  - intros e _. apply xorb_eq.
Qed.

(** An edge lies on the boundaries of at most two parts, and only if it is cut. *)
Lemma boundaries_count_twice {A} G C part (key : A -> nat) items :
  nonnegative G -> respects G C part -> NoDup (map key items) ->
  sum (fun x => weight G (boundary part (key x))) items <= 2 * weight G C.
Proof.
  intros HG Hpart Hdistinct.
  enough (sum (fun x => weight G (boundary part (key x))) items <= weight G C + weight G C) by lra.
  unfold weight. rewrite sum_swap, <- sum_plus. apply sum_le. intros e He.
  specialize (HG e He).
  unfold boundary. destruct (C e) eqn:Hcut.
  - pose proof (sum_one_key key (part (end1 e)) _ _ HG Hdistinct) as H1.
    pose proof (sum_one_key key (part (end2 e)) _ _ HG Hdistinct) as H2.
    eapply Qle_trans; [|apply (Qplus_le_compat _ _ _ _ H1 H2)].
    rewrite <- sum_plus. apply sum_le. intros x _.
    destruct (_ =? _), (_ =? _); cbn; lra.
  - rewrite (Hpart e He Hcut), (sum_ext _ (fun _ => 0)), sum_zero; [lra|].
    intros x _. now rewrite xorb_nilpotent.
Qed.

(** The indices below q, but for one. *)
Definition all_but (h q : nat) : list nat := seq 0 h ++ seq (S h) (q - S h).

(** These are q - 1 distinct indices, and with h they are all. *)
Lemma in_all_but h q i : (h < q)%nat -> In i (all_but h q) <-> (i < q)%nat /\ i <> h.
Proof. intros H. unfold all_but. rewrite in_app_iff, !in_seq. lia. Qed.

Lemma seq_around h q : (h < q)%nat -> seq 0 q = seq 0 h ++ h :: seq (S h) (q - S h).
Proof. intros H. replace q with (h + S (q - S h))%nat at 1 by lia. now rewrite seq_app. Qed.

Lemma all_but_length h q : (h < q)%nat -> length (all_but h q) = (q - 1)%nat.
Proof. intros H. unfold all_but. rewrite app_length, !seq_length. lia. Qed.

Lemma all_but_distinct h q : NoDup (all_but h q).
Proof. apply NoDup_append; [apply seq_NoDup..|]. intros i. rewrite !in_seq. lia. Qed.

(** If q numbers add up to at most 2w, then without the largest they add up to at most (2 - 2/q) w. *)
Lemma sum_without_heaviest (f : nat -> Q) h q w :
  (h < q)%nat -> (forall i, (i < q)%nat -> f i <= f h) -> sum f (seq 0 q) <= 2 * w ->
  sum f (all_but h q) <= (2 - 2 / count q) * w.
Proof.
  intros Hh Hheaviest Htotal.
  assert (Hsplit : sum f (seq 0 q) == f h + sum f (all_but h q)).
  { unfold all_but. rewrite (seq_around h q Hh), !sum_app, sum_cons. lra. }
  assert (Haverage : sum f (seq 0 q) <= count q * f h).
  { rewrite <- (seq_length q 0) at 2. rewrite <- sum_constant. apply sum_le.
    intros i ?%in_range. auto. }
  assert (Hq : 1 <= count q) by (unfold count, Qle; cbn; lia).
  setoid_replace ((2 - 2 / count q) * w) with ((count q - 1) * (2 * w) / count q) by (field; lra).
  apply Qle_shift_div_l; nra.
Qed.
